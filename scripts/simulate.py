"""Simulate one shard."""

import argparse
import json

from catastrophes.files import FileError
from catastrophes.jobs import logged
from catastrophes.simulation.native import ensure_cache
from catastrophes.simulation.run import SimulationError
from catastrophes.simulation.shards import Shard, write_shard

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--shard", required=True, help="the cell and its range of trials, as JSON")
parser.add_argument("--patience", required=True, type=float, help="CPU seconds before giving up")
parser.add_argument("--output", required=True)
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log, FileError, SimulationError) as log:
    log.append(args.shard)
    ensure_cache(fallback=".snakemake/kernels")
    write_shard(Shard.from_dict(json.loads(args.shard)), args.output, args.patience)
