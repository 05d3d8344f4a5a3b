"""Build the table or figure that a plan names."""

from pathlib import Path

from .. import files
from ..tables import read_table, write_table
from . import records


def build(path: str) -> None:
    """A table's builder takes the plan; a figure's, its tables by name and its settings."""
    plan = records.decode(Path(path).read_bytes())["plan"]
    builder = records.resolve(plan.builder)
    if plan.kind == "figure":
        tables = {name: read_table(source) for name, source in plan.inputs.items()}
        records.resolve("theme:draw")(lambda: builder(tables, *plan.settings), plan.outputs)
    else:
        try:
            write_table(builder(plan), plan.outputs[0])
        except files.FileError:
            records.resolve("dag.samples:require_sound")(plan.shards)
            raise
    files.write_text(plan.receipt, plan.proof(path))
