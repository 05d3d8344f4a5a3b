"""The compiled parts of a fit. Only the compiler imports them, through `entries`."""
