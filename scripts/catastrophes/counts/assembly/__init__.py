"""From the entries of a table to its series.

In order: `observations` gives each entry its values and says whether it was chosen, `screening`
keeps the counts that can be used, `merging` serves the option `repeated`, and `combining` the
option `combine`. Each adds to the `ReadingNotes`, from which `account` is made.
"""
