"""Check that the outputs belong together, write the summary, and remove those of past configs."""

import argparse

from catastrophes.dag.build import build
from catastrophes.dag.logs import logged, tell
from catastrophes.run import chain, retiring, tasks

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("code", help="module:function@digest; the digest is only for Snakemake")
parser.add_argument("plan")
parser.add_argument("--run", required=True, help="the file of the planned run")
parser.add_argument("-i", "--input", nargs="+", required=True)
parser.add_argument("-o", "--output", nargs="+", required=True)
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log) as log:
    run = tasks.read(args.run)
    chain.require_intact(run, args.input)
    build(args.code.partition("@")[0], args.plan, args.input, args.output)
    for path in retiring.retire(run):
        log.append(f"Removed {path}: the config no longer asks for it.")
        tell(log[-1])
