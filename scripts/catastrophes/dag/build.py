"""Build a table, a figure or a page from its plan, and leave a receipt."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from .. import files
from . import batches, plans, receipts, records
from .plans import Plan
from .receipts import Receipt


def _code_of(builder: str) -> dict[str, str]:
    """A digest of all the code that runs when this `module:function` builds something."""
    modules = [builder.partition(":")[0], "dag.build"]
    return {module: files.code_digest(module) for module in modules}


def with_code_digest(builder: str) -> str:
    """`module:function@digest`, as a param that changes whenever the code does."""
    digests = "".join(_code_of(builder).values())
    return f"{builder}@{files.digest(digests.encode())}"


def build(builder: str, plan_path: str, inputs: Sequence[str], outputs: Sequence[str]) -> None:
    """Call the `module:function`, and write what it returns in the way that the output needs.

    Libraries are loaded only by the kind that needs them, as each stage has its own environment.
    """
    manifests = [path for path in inputs if path.endswith(".json")]
    results = [path for path in inputs if path not in manifests]
    by_stem = {Path(path).stem: path for path in results if not path.endswith(".pdf")}
    plan = replace(plans.read(plan_path), inputs=by_stem)
    batches.require_shards(plan.shards, manifests)

    code, used = _code_of(builder), receipts.checksums(results)
    write = WRITERS.get(Path(outputs[0]).suffix, _write_texts)
    write(records.resolve(builder), plan, outputs)
    receipt = Receipt(Path(plan_path).name, plan.yours, code, used, receipts.checksums(outputs))
    receipts.write(plan.root, plan.name, receipt)


def _write_table(make: Callable[..., Any], plan: Plan[Any], outputs: Sequence[str]) -> None:
    """A table's builder takes the plan, and returns rows or a data frame."""
    from ..report.tables import write_table

    write_table(make(plan), outputs[0])


def _write_figure(make: Callable[..., Any], plan: Plan[Any], outputs: Sequence[str]) -> None:
    """A figure's builder takes its tables by name and then its settings, and returns the figure."""
    from ..report.tables import read_table

    tables = {name: read_table(path) for name, path in plan.inputs.items()}
    draw = records.resolve("report.theme:draw")  # an import would put it in every table's code
    draw(lambda: make(tables, *plan.settings), outputs)


def _write_texts(make: Callable[..., Any], plan: Plan[Any], outputs: Sequence[str]) -> None:
    """Any other builder takes the plan, and returns a text for each output."""
    for output, text in zip(outputs, make(plan), strict=True):
        files.write_text(output, text)


WRITERS = {".csv": _write_table, ".png": _write_figure}
