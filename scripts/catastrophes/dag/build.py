"""Build a table, a figure or a page from its plan."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from .. import files
from . import plans, receipts, records


def build(builder: str, plan_path: str, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    """A figure's builder takes its tables by name, and its settings. Any other takes the plan.

    Libraries are loaded only by the kind that needs them, as each stage has its own environment.
    """
    by_stem = {Path(path).stem: path for path in inputs if not path.endswith((".json", ".pdf"))}
    plan = replace(plans.read(plan_path), inputs=by_stem)
    modules = [builder.partition(":")[0], "dag.build"]
    code = {module: files.code_digest(module) for module in modules}
    make, kind = records.resolve(builder), Path(outputs[0]).suffix
    if kind == ".png":
        from ..report.tables import read_table

        tables = {name: read_table(path) for name, path in plan.inputs.items()}
        # Not an import, or every table would depend on the theme.
        records.resolve("report.theme:draw")(lambda: make(tables, *plan.settings), outputs)
    elif kind == ".csv":
        from ..report.tables import write_table

        write_table(make(plan), outputs[0])
    else:
        for output, text in zip(outputs, make(plan), strict=True):
            files.write_text(output, text)
    receipts.write(plan, plan_path, outputs, code)
