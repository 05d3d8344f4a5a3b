"""From bytes to rows of cells.

`archives` unpacks a file. A workbook then goes to `workbooks`, and text through `decoding` to
`delimited`. `layout.table_choice` is what calls them.
"""
