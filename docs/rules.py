"""Snakemake's rule graph as far as the paper's figures, laid out for the README's width."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

from catastrophes.config.schema import FIGURE_STUDIES
from catastrophes.files import HOME

PATH = Path(__file__).with_suffix(".dot")
FILLS = {"simulate": "#d9c8ea", "table": "#f0f0f0", "plot": "#cfe9d4"}
STYLE = [
    "rankdir=LR nodesep=0.08 ranksep=0.25",
    'node [shape=box style="filled,rounded" color=none height=0.25 width=0 margin="0.06,0.03"]',
    "node [fontname=Helvetica fontsize=11]",
    "edge [color=gray55 arrowsize=0.5]",
]


def rule_graph() -> str:
    """A table reads its grid as well as the shards, but only the way by the shards is drawn."""
    with tempfile.TemporaryDirectory() as empty:
        command = [sys.executable, "-m", "snakemake", "--rulegraph", "-s", HOME / "Snakefile"]
        command += [f"plot_{figure}" for figure in FIGURE_STUDIES]
        graph = subprocess.run(command, cwd=empty, capture_output=True, text=True, check=True)
    names = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph.stdout))
    needs: dict[str, set[str]] = {name: set() for name in sorted(names.values())}
    for source, target in re.findall(r"(\d+) -> (\d+)", graph.stdout):
        needs[names[target]].add(names[source])

    lines = [f'{n} [fillcolor="{FILLS.get(n.partition("_")[0], FILLS["table"])}"]' for n in needs]
    for name, near in needs.items():
        shown = near - {"grid"} if "simulate" in near else near
        lines += [f"{source} -> {name}" for source in sorted(shown)]
    return "digraph rules {\n" + "".join(f"  {line}\n" for line in STYLE + lines) + "}\n"
