"""Build tables or figures from their plans."""

import argparse

from catastrophes.dag.build import build
from catastrophes.dag.logs import logged

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("plans", nargs="+")
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log) as log:
    for plan in args.plans:
        log.append(plan)
        build(plan)
