"""Reading and validating a config.

Start at `loading`, which merges the files that `reading` parses. `schema` declares every key, with
those of a study in `study` and those of a fit in `fit`. `fields` has the kinds of value they share.
"""
