"""Fail unless this clone recomputed every committed table, and got it again up to rounding."""

import io
import subprocess
import sys
from pathlib import Path

import pandas as pd


def git(*arguments: str) -> str:
    return subprocess.check_output(["git", *arguments], text=True)


committed = git("ls-files", "results/tables").split()
if not committed or set(committed) != set(map(str, Path("results/tables").glob("*.csv"))):
    sys.exit("the run's tables are not the committed set")
for path in committed:
    if not Path("results/plans", f"{Path(path).stem}.receipt").exists():
        sys.exit(f"{path} was not recomputed")
    old = pd.read_csv(io.StringIO(git("show", f"HEAD:{path}")))
    new = pd.read_csv(path)
    if "z" in old:  # a difference of rounded values, so only its absolute error is small
        old["z"] = old["z"].mask((old["z"] - new["z"]).abs() < 1e-3, new["z"])
    pd.testing.assert_frame_equal(old, new, rtol=1e-5, atol=1e-8, obj=path)
print(f"All {len(committed)} tables were recomputed and match the committed ones.")
