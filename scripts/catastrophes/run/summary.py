"""The page to read first. Snakemake's report offers a CSV only as a download."""

import csv
from collections.abc import Iterable
from html import escape
from pathlib import Path

MAX_ROWS = 300
CELL = "study model alpha r K lambda f sigma x0 threshold"
SECTIONS = {
    "claims": ("Verdicts on the paper's claims", "claim verdict evidence criterion"),
    "extinction_risk": ("Risk of extinction", f"{CELL} horizon risk risk_low risk_high median"),
    "minimum_viable_K": (
        "Minimum viable K",
        f"{CELL} criterion target horizon status K_min K_low K_high",
    ),
    "run_times": ("CPU time in the kernels", "kernel measure shards trials cpu_seconds"),
    "provenance": ("Provenance", "key value"),
}
STYLE = """
body { font: 14px/1.45 sans-serif; margin: 2em; background: white; color: #222 }
table { border-collapse: collapse }
th, td { text-align: left; vertical-align: top; padding: .3em .7em; border-bottom: 1px solid #ddd }
"""


def _shortened(column: str, text: str) -> str:
    is_measured = "." in text and column not in ("study", "value")
    try:
        return f"{float(f'{float(text):.4g}'):g}" if is_measured else text
    except ValueError:
        return text


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _section(path: Path) -> str:
    title, wanted = SECTIONS[path.stem]
    with path.open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    columns = [column for column in wanted.split() if any(row.get(column) for row in rows)]
    body = [_row("td", (_shortened(c, row[c]) for c in columns)) for row in rows[:MAX_ROWS]]
    more = f"<p>The first {MAX_ROWS} rows; {path.name} has all.</p>" * (len(rows) > MAX_ROWS)
    return f"<h2>{title}</h2><table>{_row('th', columns)}{''.join(body)}</table>{more}"


def summary_page(verified: Path, tables: list[Path]) -> str:
    parts = [
        f'<!doctype html><meta charset="utf-8"><title>Summary</title><style>{STYLE}</style>',
        f"<h2>Simulation against theory</h2><p>{escape(verified.read_text(encoding='utf-8'))}</p>",
        *map(_section, tables),
    ]
    return "\n".join(parts)
