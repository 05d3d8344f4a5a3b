"""Make tables or a figure with the function that a rule names."""

import argparse
import json

from catastrophes.dag import preloading

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("call", nargs="+", help="module:function@digest, then each argument: name=JSON")
parser.add_argument("--files", required=True, type=json.loads, help="see `files` in common.smk")
parser.add_argument("--log", required=True)
args = parser.parse_args()

if ".py:" not in args.call[0]:  # a function of your own gets a process of its own
    preloading.hand_over(args.call[0].partition(":")[0])

from catastrophes.dag import receipts  # noqa: E402  # only now, as the above may spare them
from catastrophes.dag.build import build  # noqa: E402
from catastrophes.dag.logs import logged  # noqa: E402

with logged(args.log):
    receipts.set_old_summary_aside(args.files["root"])
    inputs, outputs = args.files["inputs"], args.files["outputs"]
    build(args.call, inputs, outputs)
    written = list(outputs.values() if isinstance(outputs, dict) else outputs)
    receipts.write(args.files["root"], args.files["read"], written, args.files["is_removable"])
