"""From rows of cells to columns with a meaning.

In order: `table_choice` opens the file and finds its `Table`, `columns` decides what each column
holds, `entries` goes once through the rows, and `series_names` gives each entry its series. The
words that headings are recognised by are in `vocabulary`.
"""
