"""Time the workflow around the kernels, in a scratch folder: `reproduction`, `scale` or `study`."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
import yaml

ROOT = Path(__file__).resolve().parents[1]
CORES = 2


def timed(*command: object, folder: Path) -> tuple[float, float, float, str]:
    """Wall seconds, CPU seconds, the peak MB of any one process, and what was printed."""
    began = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)),
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ) as process:
        printed = process.stdout.read() if process.stdout else ""
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(printed)
    return (
        time.perf_counter() - began,
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss / 1024,
        printed,
    )


def snakemake(
    folder: Path, config: dict[str, object], *options: str
) -> tuple[float, float, float, str]:
    (folder / "overlay.yaml").write_text(yaml.safe_dump({"output": "."} | config))
    command = [sys.executable, "-m", "snakemake", "--configfile", "overlay.yaml", f"-c{CORES}"]
    return timed(*command, "-s", ROOT / "Snakefile", *options, folder=folder)


def rerun(folder: Path, script: str, plan: Path) -> tuple[float, float, float, str]:
    return timed(
        sys.executable,
        ROOT / "scripts" / script,
        "--plan",
        plan,
        "--log",
        os.devnull,
        folder=folder,
    )


def reproduction(folder: Path) -> None:
    """From an empty kernel cache. Tables, plots and start-up are then run again to time them."""
    os.environ |= {"CATASTROPHES_CACHE": str(folder / "kernels"), "OMP_NUM_THREADS": "1"}
    wall, cpu, memory, _ = snakemake(folder, {})
    print(f"{wall:.0f} s, cores {cpu / wall / CORES:.0%} busy, largest process {memory:.0f} MB")
    print("second runs:", *(f"{snakemake(folder, {})[0]:.1f} s" for _ in range(5)))
    shards = pd.read_csv(folder / "results/run_times.csv")
    split = {"kernels": shards["cpu_seconds"].sum(), "tables": 0.0, "plots": 0.0}
    for plan in folder.glob("results/plans/*.json"):
        is_plot = any(folder.glob(f"figures/{plan.stem.rpartition('-')[0]}.png"))
        split["plots" if is_plot else "tables"] += rerun(
            folder, "plot.py" if is_plot else "analyse.py", plan
        )[1]
    job = next(folder.glob("results/logs/simulate/*/*-0-1.log")).read_text().splitlines()[0]
    one_path = [
        ROOT / "scripts/simulate.py",
        "--shard",
        job,
        "--patience=9",
        "--output=x",
        "--log=y",
    ]
    start_up = sum(timed(sys.executable, *one_path, folder=folder)[1] for _ in range(20)) / 20
    split[f"start-up of {shards['shards'].sum()} shards"] = shards["shards"].sum() * start_up
    split["Snakemake and compiling"] = cpu - sum(split.values())
    print(*(f"{name}: {seconds:.0f} CPU s" for name, seconds in split.items()), sep="\n")


def scale(folder: Path) -> None:
    wide = {"figure3d": {"K": {"points": 40}, "lambda": {"points": 37}}}
    wall, _, _, printed = snakemake(folder, {"studies": wide}, "--dry-run")
    print(f"dry run of {re.findall(r'simulate +([0-9]+)', printed)[0]} shards: {wall:.1f} s")
    for table in ("stationary_distance", "cumulants_over_time", "extinction_times"):
        cheap = {
            "figure3b": {"K": 20},
            "figure3c": {"K": 20},
            "figure3d": {"K": [10, 20], "fit_points": 2},
        }
        for factor in (1, 10):
            (place := folder / f"{table}{factor}").mkdir()
            config = {"trial_scale": factor, "figures": ["figure2", "figure3"], "studies": cheap}
            snakemake(place, config, f"results/tables/{table}.csv")
            _, cpu, memory, _ = rerun(
                place, "analyse.py", next(place.glob(f"results/plans/{table}-*"))
            )
            print(f"{table} at {factor}× the trials: {cpu:.1f} CPU s, {memory:.0f} MB")


def study(folder: Path) -> None:
    example = yaml.safe_load((ROOT / "config/example.yaml").read_text())["studies"]
    config = {"figures": [], "studies": {"island_birds": example["island_birds"]}}
    print(f"ten-cell study: {snakemake(folder, config)[0]:.1f} s")


if __name__ == "__main__":
    for name in sys.argv[1:] or ["reproduction", "study", "scale"]:
        with tempfile.TemporaryDirectory() as scratch:
            {"reproduction": reproduction, "study": study, "scale": scale}[name](Path(scratch))
