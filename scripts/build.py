"""Build a table or a figure with one function of the library."""

import argparse

from catastrophes.dag.build import build
from catastrophes.dag.logs import logged

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("code", help="module:function@digest; the digest is only for Snakemake")
parser.add_argument("plan")
parser.add_argument("-i", "--input", nargs="*", default=[])
parser.add_argument("-o", "--output", nargs="+", required=True)
parser.add_argument("--log", required=True)
args = parser.parse_args()

with logged(args.log):
    build(args.code.partition("@")[0], args.plan, args.input, args.output)
