"""Build what a plan names."""

from pathlib import Path

from .. import files
from . import records


def build(path: str) -> None:
    """A figure's builder takes its tables by name and its settings; any other takes the plan.

    Libraries are loaded only by the kind that needs them, as each stage has its own environment.
    """
    plan = records.decode(Path(path).read_bytes())["plan"]
    builder = records.resolve(plan.builder)
    if plan.kind == "figure":
        from ..report.tables import read_table

        tables = {name: read_table(source) for name, source in plan.inputs.items()}
        records.resolve("report.theme:draw")(lambda: builder(tables, *plan.settings), plan.outputs)
    elif plan.kind in ("table", "record"):
        from ..report.tables import write_table

        write_table(builder(plan), plan.outputs[0])
    else:
        for output, text in zip(plan.outputs, builder(plan), strict=True):
            files.write_text(output, text)
    files.write_text(plan.receipt, plan.proof(path))
