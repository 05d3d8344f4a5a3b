"""Write the summary of a whole run, and remove the results of studies and fits that are gone."""

import argparse
import shlex

from catastrophes import files
from catastrophes.dag import plans, receipts
from catastrophes.dag.logs import logged, tell
from catastrophes.run import freshness, summary

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("plan", help="the file with the planned run and the figures' captions")
parser.add_argument("fingerprint", help="of the config and the code")
parser.add_argument("-i", "--input", nargs="+", required=True, help="every result")
parser.add_argument("-o", "--output", nargs=3, required=True, help="page, provenance and answers")
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log) as log:
    run, captions = plans.read(args.plan, "run"), plans.read(args.plan, "captions")
    if faults := receipts.faults(run.root, args.input):
        raise files.FileError(
            "no summary was written.\n"
            + "".join(f"  {path} {fault}\n" for path, fault in faults.items())
            + "Keep a copy of any edit that you want.\n"
            + "To make these again, add this to the same command:\n"
            + f"  --forcerun {shlex.join(faults)}"
        )
    for path, text in zip(args.output, summary.summarise(run, args.input, captions), strict=True):
        files.write_text(path, text)
    freshness.stamp(run.root, args.fingerprint)
    for gone in receipts.retire(run.root, set(args.input)):
        log.append(f"Removed {gone}: the config no longer asks for it.")
        tell(log[-1])
