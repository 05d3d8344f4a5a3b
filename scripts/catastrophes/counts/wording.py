"""Cells, numbers of things and lists, as they stand in messages."""

from .values.cells import Cell, label

MAX_SERIES_NAMED, MAX_TIMES_NAMED = 3, 20
"""In one message. The rest are only counted."""


def quoted(cell: Cell, most: int = 40) -> str:
    text = label(cell)
    return repr(text if len(text) <= most else f"{text[:most]}…")


def number_of(size: int, noun: str) -> str:
    return f"{size:,} {noun}" if size == 1 else f"{size:,} {noun}s"


def first_few(items: list[str], most: int = 8) -> str:
    rest = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + rest
