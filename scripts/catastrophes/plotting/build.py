"""Draw the figure that a plan names."""

from pathlib import Path

from .. import files
from ..planning.plans import Plan
from ..tables import read_table
from . import audit, paper, study, theme

FIGURES = {
    "figure1": paper.figure1,
    "figure2": paper.figure2,
    "figure3": paper.figure3,
    "supplementary1": paper.supplementary1,
    "supplementary2": paper.supplementary2,
    "audit": audit.audit,
}
# No dates or versions, so that the same data give the same bytes.
METADATA = {
    "png": {"Software": None},
    "pdf": dict.fromkeys(["CreationDate", "Creator", "Producer"]),
}


def build_figure(plan: Plan) -> None:
    theme.apply()
    tables = {name: read_table(path) for name, path in plan.tables.items()}
    if "study" in plan.settings:
        figure = study.study(tables, plan.settings["study"])
    else:
        figure = FIGURES[plan.name](tables)
    for path in plan.outputs:
        kind = Path(path).suffix[1:]
        with files.atomic(path) as file:
            figure.savefig(file, format=kind, metadata=METADATA[kind])
        figure.set_layout_engine("none")  # laid out once, for both formats
    plan.sign()
