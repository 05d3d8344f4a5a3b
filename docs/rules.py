"""The workflow's rule graph, for Graphviz: the paper, one study and one fit."""

import tempfile
from pathlib import Path

from catastrophes.config.loading import load_config
from catastrophes.dag.jobs import Packing, plan_jobs
from catastrophes.files import HOME
from catastrophes.run.pipeline import Pipeline

FILLS = {"simulate": "#d9c8ea", "fit": "#c5dfe9", "analyse": "#f0f0f0", "plot": "#cfe9d4"}
OWN = {
    "studies": {"NAME": {"r": 0.4, "K": 300, "lambda": 0.1, "f": 0.2}},
    "fits": {"NAME": {"counts": str(HOME / "config/simulated_birds.csv"), "threshold": 2}},
}


def rule_graph() -> str:
    """Batches of shards are one node a stage, and tables with the same neighbours share a node."""
    with tempfile.TemporaryDirectory() as empty:
        pipeline = Pipeline(load_config([HOME / "config/config.yaml"], OWN | {"output": empty}))
        orders = pipeline.requests.orders
        jobs = list(plan_jobs(pipeline.plans, orders, Packing()))
    maker = {path: order.stage for path, order in orders.items()}
    maker |= {path: job.name for job in jobs for path in job.outputs}
    needs = {job.name: {maker[path] for path in job.inputs if path in maker} for job in jobs}
    needs |= {stage: set() for stage in ("simulate", "fit")}

    def ancestors(name: str) -> set[str]:
        return needs[name].union(*map(ancestors, needs[name]))

    direct = {n: near.difference(*map(ancestors, near)) for n, near in needs.items()}
    stages = {job.name: job.stage for job in jobs}
    groups: dict[tuple[object, ...], list[str]] = {}
    for name in sorted(direct):
        users = frozenset(other for other in direct if name in direct[other])
        groups.setdefault((stages.get(name, name), frozenset(direct[name]), users), []).append(name)
    node = {name: names[0] for names in groups.values() for name in names}
    lines = [
        f'{names[0]} [fillcolor="{FILLS[stage]}" label="{"<br>".join(names)}"]'.replace(
            "<br>", r"\n"
        )
        for (stage, *_), names in groups.items()
    ]
    lines += sorted({f"{node[a]} -> {node[b]}" for b, near in direct.items() for a in near})
    style = [
        "rankdir=LR nodesep=0.08 ranksep=0.3",
        'node [shape=box style="filled,rounded" color=none height=0.2]',
        "node [fontname=Helvetica fontsize=10]",
        "edge [color=gray55 arrowsize=0.5]",
    ]
    return "digraph rules {\n" + "".join(f"  {line}\n" for line in style + lines) + "}\n"


PATH = Path(__file__).with_suffix(".dot")
