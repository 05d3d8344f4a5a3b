"""Make tables or a figure with the function that a rule names."""

import argparse
import json

from catastrophes.dag import receipts
from catastrophes.dag.build import build
from catastrophes.dag.logs import logged

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("call", nargs="+", help="module:function@digest, then each argument: name=JSON")
parser.add_argument("--files", required=True, type=json.loads, help="see `files` in common.smk")
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log):
    root, outputs = args.files["root"], args.files["outputs"]
    receipts.set_aside_other_summary(root, args.files["fingerprint"])
    build(args.call, args.files["inputs"], outputs)
    paths = list(outputs.values() if isinstance(outputs, dict) else outputs)
    receipts.write(root, paths, args.files["yours"])
