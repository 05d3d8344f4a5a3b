"""Fail if exact-scheme simulations disagree with theory beyond chance."""

import argparse

from catastrophes.files import FileError, write_text
from catastrophes.jobs import logged
from catastrophes.run.verification import DisagreementError, require_agreement
from catastrophes.tables import read_table

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--table", required=True)
parser.add_argument("--output", required=True)
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log, DisagreementError, FileError):
    write_text(args.output, require_agreement(read_table(args.table)) + "\n")
