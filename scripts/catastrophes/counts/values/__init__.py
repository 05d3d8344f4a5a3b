"""From the text of cells to numbers, dates and durations.

Start at `counts.parse_counts` and `times.parse_times`. Each takes all the distinct cells of a
column at once, since one plain cell, such as 17.5 or 25/12/2001, shows how to read the others.
"""
