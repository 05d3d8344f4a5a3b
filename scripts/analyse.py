"""Build one table from its plan."""

import argparse

from catastrophes.analysis.build import build_table
from catastrophes.checks import InputError
from catastrophes.files import FileError
from catastrophes.jobs import logged
from catastrophes.planning.plans import Plan

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--plan", required=True)
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log, FileError, InputError) as log:
    log.append(f"{build_table(Plan.read(args.plan))} rows")
