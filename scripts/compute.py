"""Compute the shards that a batch lacks, and write its manifest."""

import argparse

from catastrophes.dag.batches import compute
from catastrophes.dag.logs import logged

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("plan")
parser.add_argument("output", help="the manifest; or one shard, to compute that alone")
parser.add_argument("--redo-until", type=float, default=0, help="compute shards this old afresh")
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log) as log:
    log.extend(compute(args.plan, args.output, args.redo_until))
