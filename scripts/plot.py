"""Draw one figure from its plan."""

import argparse

from catastrophes.files import FileError
from catastrophes.jobs import logged
from catastrophes.planning.plans import Plan
from catastrophes.plotting.build import build_figure

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--plan", required=True)
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log, FileError):
    build_figure(Plan.read(args.plan))
