"""What a run cost."""

import pandas as pd

from ..planning.plans import Plan
from ..simulation.shards import Shard, read_shard


def run_times(plan: Plan) -> pd.DataFrame:
    """CPU seconds by kernel and measure, as each shard recorded them."""
    rows = []
    for path in plan.shard_paths:
        header = read_shard(path)[0]
        shard = Shard.from_dict(header["shard"])
        work = {"shards": 1, "trials": shard.stop - shard.start, "cpu_seconds": header["seconds"]}
        rows.append({"kernel": shard.cell.kernel, "measure": shard.cell.measure} | work)
    table = pd.DataFrame(rows, columns=["kernel", "measure", "shards", "trials", "cpu_seconds"])
    return table.groupby(["kernel", "measure"]).sum().round(2).reset_index()
