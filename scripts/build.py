"""Build one table or figure from its plan."""

import argparse

from catastrophes.checks import InputError
from catastrophes.dag.build import build
from catastrophes.files import FileError
from catastrophes.jobs import logged

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--plan", required=True)
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log, FileError, InputError):
    build(args.plan)
