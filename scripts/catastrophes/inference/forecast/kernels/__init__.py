"""The compiled simulation of futures. Only the compiler imports it, through `entries`."""
