"""Join the studies' own tables into one. Values pass through as text, and no library is loaded."""

import csv
import io
from collections.abc import Sequence


def pooled(tables: Sequence[str], results_from: str | None = None) -> str:
    """A column that only some studies have goes last, or else before the column `results_from`."""
    columns: list[str] = []
    rows: list[dict[str, str]] = []
    for path in tables:
        with open(path, encoding="utf-8", newline="") as file:
            reader = csv.DictReader(file)
            rows += reader
        place = columns.index(results_from) if results_from in columns else len(columns)
        columns[place:place] = [name for name in reader.fieldnames or () if name not in columns]
    writer = csv.DictWriter(text := io.StringIO(), columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()
