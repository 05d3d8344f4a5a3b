"""Build a table, a figure or a page with one function of the library."""

import argparse

from catastrophes.dag.build import build
from catastrophes.dag.logs import logged

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("builder", help="module:function")
parser.add_argument("--plan", required=True)
parser.add_argument("--input", nargs="+", required=True)
parser.add_argument("--output", nargs="+", required=True)
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log):
    build(args.builder, args.plan, args.input, args.output)
