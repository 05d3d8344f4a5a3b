"""Run real Snakemake in a scratch folder."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import yaml

from catastrophes.report.tables import read_table

ROOT = Path(__file__).parents[1]
TIMES = "results/tables/extinction_times.csv"
EXPONENTS = "results/tables/exponents.csv"
STUDY = {"r": 1, "K": [100, 200, 400], "lambda": 0.2, "f": 0.1, "trials": 300}


def study(name="reef", **changes):
    """An overlay with one cheap study and none of the paper."""
    return {"figures": [], "studies": {name: STUDY | changes}}


def catastrophes(folder, *arguments):
    """The command, as a user would run it."""
    command = [sys.executable, "-c", "from catastrophes.cli import main; main()", *arguments]
    env = os.environ | {"PYTHONPATH": str(ROOT / "scripts")}
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, check=False)


SMALL = study(K=[100, 200], horizons=9)


def due(printed):
    """The rules that a run had jobs of."""
    return set(re.findall(r"^ *(?:local)?rule (\w+):", printed, re.MULTILINE))


def copy_checkout(target, *extra):
    target.mkdir(parents=True)
    for name in ("config", "envs", "results/published", "scripts", "workflow", *extra):
        shutil.copytree(ROOT / name, target / name)  # with its bytecode, or every job compiles it
    shutil.copy(ROOT / "Snakefile", target)
    (target / "profiles").symlink_to("workflow/profiles")
    return target


class Workflow:
    def __init__(self, folder, checkout=ROOT):
        self.folder, self.checkout, self.env = folder, checkout, dict(os.environ)
        folder.mkdir(parents=True, exist_ok=True)

    def command(self, config, *arguments, cores=("--cores", "2")):
        overlay = self.folder / "overlay.yaml"
        overlay.write_text(config if isinstance(config, str) else yaml.safe_dump(config))
        place = ["--configfile", overlay, "-s", self.checkout / "Snakefile", "-d", self.folder]
        return [sys.executable, "-m", "snakemake", *place, *cores, *arguments]

    def run(self, config, *arguments, succeeds=True, **options):
        """Returns what was printed, and notes in `simulated` the shards that it wrote."""
        before = self.shards()
        result = subprocess.run(
            self.command(config, *arguments, **options),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=self.env,
            cwd=self.folder.parent,
            timeout=1200,
            check=False,
        )
        assert (result.returncode == 0) == succeeds, result.stdout
        self.simulated = {path for path, time in self.shards().items() if before.get(path) != time}
        return result.stdout

    def shards(self):
        return {path: path.stat().st_mtime_ns for path in self.folder.glob("**/shards/*/*.npz")}

    def snapshot(self):
        """When each file was last written, but for Snakemake's own and the overlay."""
        paths = [*self.folder.glob("results/**/*"), *self.folder.glob("figures/*")]
        return {path: path.stat().st_mtime_ns for path in paths if path.is_file()}

    def text(self, path=TIMES):
        return (self.folder / path).read_text()

    def table(self, name):
        return read_table(self.folder / f"results/tables/{name}.csv")
