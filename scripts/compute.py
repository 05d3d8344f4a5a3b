"""Compute the shards that a batch lacks, and write its manifest."""

import argparse
from importlib import import_module
from pathlib import Path

from catastrophes.dag import preloading

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("worker", help="the module of the library that writes and reads the shards")
parser.add_argument("plan", help="a file with a line of orders for the batch")
parser.add_argument("batch", help="such as simulate/figure3d-2")
parser.add_argument("-o", "--output", required=True, help="the manifest, or one shard alone")
parser.add_argument("--keys", nargs="*", default=[], help="of the config, to keep in the manifest")
parser.add_argument("--incomplete-at", default="", help="to keep in the manifest")
parser.add_argument("--afresh", type=Path, help="if this file exists, compute sound shards too")
parser.add_argument("--log", required=True)
args = parser.parse_args()

preloading.hand_over(args.worker)

from catastrophes.dag import batches, plans, receipts  # noqa: E402  # the above may spare them
from catastrophes.dag.logs import logged  # noqa: E402

with logged(args.log) as log:
    batch = plans.read(args.plan, args.batch)
    worker = import_module(f"catastrophes.{args.worker}")
    if alone := [order for order in batch if Path(order.path) == Path(args.output)]:
        log.extend(batches.compute(alone, worker))
    else:
        receipts.set_old_summary_aside(Path(args.output).parents[3])
        log.extend(batches.compute(batch, worker, args.afresh))
        batches.write_manifest(batch, args.output, args.keys, args.incomplete_at)
