"""What a run's simulations cost."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from ..dag.batches import shards_listed
from ..dag.shards import Shard, read
from ..report.tables import Rows


def run_times(manifests: Sequence[str]) -> Rows:
    """CPU seconds by kernel and measure, as each shard recorded them."""
    totals: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for path in shards_listed(manifests):
        header = read(path)[0]
        shard = Shard.from_dict(header["shard"])
        work = {"shards": 1, "trials": shard.stop - shard.start, "cpu_seconds": header["seconds"]}
        totals[shard.cell.kernel, shard.cell.measure].update(work)
    rows = [
        {"kernel": kernel, "measure": measure, **work, "cpu_seconds": round(work["cpu_seconds"], 2)}
        for (kernel, measure), work in sorted(totals.items())
    ]
    return Rows(rows, ["kernel", "measure", "shards", "trials", "cpu_seconds"])
