"""Compute the shards that a batch lacks, and write its manifest."""

import argparse
from importlib import import_module
from pathlib import Path

from catastrophes.dag import batches, plans
from catastrophes.dag.logs import logged

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("worker", help="the module of the library that writes and reads the shards")
parser.add_argument("plan")
parser.add_argument("-i", "--input", nargs="*", default=[], help="manifests of earlier stages")
parser.add_argument("-o", "--output", required=True, help="the manifest, or one shard alone")
parser.add_argument("--incomplete-at", default="", help="to keep in the manifest")
parser.add_argument("--forced-by", default="", help="a run that wants every shard afresh")
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log) as log:
    batch = plans.read(args.plan)
    worker = import_module(f"catastrophes.{args.worker}")
    batches.require_shards(batch.shards, args.input)
    if alone := [order for order in batch.settings if Path(order.path) == Path(args.output)]:
        log.extend(batches.compute(alone, worker))
    else:
        if args.forced_by:
            batches.clear(batch, args.forced_by)
        log.extend(batches.compute(batch.settings, worker))
        batches.write_manifest(batch, args.output, args.incomplete_at)
