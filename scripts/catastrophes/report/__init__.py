"""How results reach a reader, whichever product they come from.

`words` turns every number into text, `tables` writes CSV files, and `theme` styles the figures.
`sections` has the parts of the summary page, and `caveats` the one record of a doubt.
"""
