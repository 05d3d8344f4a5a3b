"""What a run's simulations cost."""

import pandas as pd

from ..dag.plans import Plan, Shards
from ..dag.shards import Shard, read


def run_times(plan: Plan[Shards]) -> pd.DataFrame:
    """CPU seconds by kernel and measure, as each shard recorded them."""
    rows = []
    for path in plan.shards:
        header = read(path)[0]
        shard = Shard.from_dict(header["shard"])
        work = {"shards": 1, "trials": shard.stop - shard.start, "cpu_seconds": header["seconds"]}
        rows.append({"kernel": shard.cell.kernel, "measure": shard.cell.measure} | work)
    table = pd.DataFrame(rows, columns=["kernel", "measure", "shards", "trials", "cpu_seconds"])
    return table.groupby(["kernel", "measure"]).sum().round(2).reset_index()
