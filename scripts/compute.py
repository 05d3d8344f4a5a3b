"""Compute the shards that a batch still lacks."""

import argparse
from pathlib import Path

from catastrophes.dag import records
from catastrophes.dag.logs import logged

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("batch", type=Path)
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log) as log:
    for order in records.decode(args.batch.read_bytes())["orders"]:
        if not Path(order.path).exists():  # shards appear whole, so a retry keeps them
            log.append(order.path)
            records.resolve(order.worker)(order)
