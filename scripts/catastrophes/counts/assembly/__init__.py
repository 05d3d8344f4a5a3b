"""From the entries of a table to its series."""
