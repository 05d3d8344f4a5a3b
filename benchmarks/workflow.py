"""Time whole runs: `paper`, `studies`, `fit`, `scale`, or `slurm` where there is one.

With --beside, another commit runs in turn, on the same configs, libraries and cores.
"""

import argparse
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
import yaml

ROOT = Path(__file__).resolve().parents[1]
CORES = "-c2"
(STARTER,) = yaml.safe_load((ROOT / "config/starter.yaml").read_text())["studies"].values()
FIT = {"counts": str(ROOT / "config/simulated_birds.csv"), "threshold": 5}
K = {"from": 100, "to": 1e4, "spacing": "log"}
STUDIES = {
    "starter": STARTER,
    "20 K by 10 λ": STARTER
    | {"K": K | {"points": 20}, "lambda": {"from": 0.1, "to": 0.2, "points": 10}},
}
Versions = dict[str, Path]


def run(home: Path, folder: Path, config: dict, *options: object) -> tuple[float, float, str]:
    """Wall seconds, CPU seconds, and what was printed."""
    folder.mkdir(exist_ok=True)
    (folder / "overlay.yaml").write_text(yaml.safe_dump({"output": "."} | config))
    command = [sys.executable, "-m", "snakemake", "--configfile", "overlay.yaml"]
    command += map(str, ["-s", home / "Snakefile", *options])
    began, cpu = time.perf_counter(), sum(os.times()[2:4])
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if result.returncode:
        sys.exit(result.stderr)
    return time.perf_counter() - began, sum(os.times()[2:4]) - cpu, result.stderr


def paper(versions: Versions, scratch: Path) -> None:
    """From an empty kernel cache."""
    for name, home in versions.items():
        wall, cpu, _ = run(home, folder := scratch / name, {}, CORES)
        kernels = pd.read_csv(folder / "results/run_times.csv")["cpu_seconds"].sum()
        again = statistics.median(run(home, folder, {}, CORES)[0] for _ in range(3))
        print(f"paper, {name}: {wall:.0f} s; {kernels:.0f} of {cpu:.0f} CPU s in kernels")
        print(f"  with nothing to do: {again:.1f} s", flush=True)


def _in_turn(versions: Versions, scratch: Path, label: str, config: dict, rounds: int) -> None:
    walls: dict[str, list[float]] = {name: [] for name in versions}
    for name, home in [*versions.items()] * rounds:
        walls[name].append(run(home, Path(tempfile.mkdtemp(dir=scratch)), config, CORES)[0])
    print(label, *(f"{n}: {statistics.median(w):.1f} s" for n, w in walls.items()), flush=True)


def studies(versions: Versions, scratch: Path) -> None:
    _in_turn(versions, scratch, "starter, first run", _only(STARTER), 1)
    for (label, study), rounds in zip(STUDIES.items(), (5, 1), strict=True):
        _in_turn(versions, scratch, label, _only(study), rounds)


def fit(versions: Versions, scratch: Path) -> None:
    config = {"figures": [], "fits": {"birds": FIT}}
    _in_turn(versions, scratch, "one series, compiling", config, 1)
    _in_turn(versions, scratch, "one series", config, 5)


def _only(study: dict) -> dict:
    return {"figures": [], "studies": {"study": study}}


def scale(versions: Versions, scratch: Path) -> None:
    wide = {"studies": {"figure3d": {"K": {"points": 40}, "lambda": {"points": 37}}}}
    for name, home in versions.items():
        wall, _, printed = run(home, scratch / f"wide {name}", wide, CORES, "--dry-run")
        print(f"dry run, {name}: {wall:.1f} s", *re.findall(r"[\d,]+ shards", printed)[:1])


def slurm(versions: Versions, scratch: Path) -> None:
    """What each further shard adds to a batch, by the time that Slurm says the job ran."""
    promptly = ["--slurm-status-command=squeue", "--slurm-init-seconds-before-status-checks=2"]
    for name, home in versions.items():
        seconds = {}
        for shards in (2, 2, 22):  # the first compiles
            known, folder = _slurm_jobs(), Path(tempfile.mkdtemp(dir=scratch))
            options = ["--profile", home / "workflow/profiles/slurm", *promptly]
            config = _only(STARTER | {"K": K | {"points": shards}})
            run(home, folder, config, "results/tables/extinction_times.csv", *options)
            jobs = _slurm_jobs()
            seconds[shards] = jobs[min(jobs.keys() - known.keys())]
        print(f"Slurm, {name}: {seconds}, so {(seconds[22] - seconds[2]) / 20:.2f} s a shard")


def _slurm_jobs() -> dict[int, int]:
    listed = subprocess.check_output(["squeue", "-h", "-t", "all", "-o", "%i %M"], text=True)
    return {int(n): 60 * int(m) + int(s) for n, m, s in re.findall(r"(\d+) (\d+):(\d+)", listed)}


if __name__ == "__main__":
    parts = {part.__name__: part for part in (paper, studies, fit, scale, slurm)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["paper", "studies", "fit", "scale"])
    parser.add_argument("--beside", metavar="COMMIT")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        versions = {"now": ROOT}
        if args.beside:
            (other := Path(temporary, "other")).mkdir()
            archive = subprocess.check_output(["git", "-C", ROOT, "archive", args.beside])
            subprocess.run(["tar", "x", "-C", other], input=archive, check=True)
            versions[args.beside] = other
        for home in versions.values():
            subprocess.run([sys.executable, "-m", "compileall", "-q", home / "scripts"], check=True)
        os.environ["CATASTROPHES_CACHE"] = str(Path(temporary, "kernels"))
        for part in args.parts:
            parts[part](versions, Path(temporary))
