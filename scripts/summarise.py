"""Set a run's verdicts, answers and provenance on one HTML page."""

import argparse
from pathlib import Path

from catastrophes.files import FileError, write_text
from catastrophes.jobs import logged
from catastrophes.run.summary import summary_page

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--verified", required=True, type=Path)
parser.add_argument("--tables", required=True, type=Path, nargs="+")
parser.add_argument("--output", required=True)
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log, FileError):
    write_text(args.output, summary_page(args.verified, args.tables))
