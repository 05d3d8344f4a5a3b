"""From rows of cells to columns with a meaning."""
