"""Time whole runs: `paper`, `studies`, `fit`, `many`, `scale`, or `slurm` where there is one.

With --beside, another checkout or commit runs in turn, on the same configs and cores, and each
time is also given as a share of that one's. Run this on a quiet machine:

    python benchmarks/workflow.py --beside 1a1f380
    python benchmarks/workflow.py many --series 2000
"""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

ROOT = Path(__file__).resolve().parents[1]
CORES = "-c2"
(STARTER,) = yaml.safe_load((ROOT / "config/starter.yaml").read_text())["studies"].values()
K = {"from": 100, "to": 1e4, "spacing": "log"}
LARGE_STUDY = STARTER | {"K": K | {"points": 20}, "lambda": {"from": 0.1, "to": 0.2, "points": 10}}
COUNTS_A_SERIES = 30
SHORT_ROUNDS = 5  # of a run that takes seconds


@dataclass(frozen=True)
class Timing:
    wall: float
    cpu: float
    megabytes: float  # the peak memory of its largest process


@dataclass(frozen=True)
class Version:
    name: str
    home: Path
    python: str
    cache: Path  # of its compiled kernels, so that neither version compiles for the other

    def call(self, folder: Path, *arguments: object) -> Timing:
        env = {"PYTHONPATH": str(self.home / "scripts"), "CATASTROPHES_CACHE": str(self.cache)}
        command = [self.python, *map(str, arguments)]
        with tempfile.TemporaryFile("w+") as printed:
            began = time.perf_counter()
            process = subprocess.Popen(
                command, cwd=folder, env=os.environ | env, stdout=printed, stderr=printed
            )
            _, status, usage = os.wait4(process.pid, 0)  # which counts its jobs too
            wall = time.perf_counter() - began
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                printed.seek(0)
                sys.exit(printed.read())
        return Timing(wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6)

    def snakemake(self, folder: Path, config: dict, *options: object) -> Timing:
        (folder / "overlay.yaml").write_text(yaml.safe_dump({"output": "."} | config))
        place = ["--configfile", "overlay.yaml", "-s", self.home / "Snakefile"]
        return self.call(folder, "-m", "snakemake", *place, *options)

    def fit(self, folder: Path, counts: Path, *options: object) -> Timing:
        """The command `catastrophes fit`."""
        main = "from catastrophes.cli import main; main()"
        return self.call(folder, "-c", main, "fit", counts, *options)


@dataclass
class Bench:
    versions: Sequence[Version]
    scratch: Path
    rounds: int  # of a run that takes minutes
    series: int
    folders: dict[Version, Path] = field(default_factory=dict)  # of each one's last run

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def compare(
        self,
        label: str,
        run: Callable[[Version, Path], Timing],
        rounds: int = 1,
        fresh: bool = True,
    ) -> None:
        """Print medians. The versions take turns, so that a drift of the machine hits both."""
        timings: dict[Version, list[Timing]] = {version: [] for version in self.versions}
        for version in [*self.versions] * rounds:
            if fresh:
                self.folders[version] = self.new_folder()
            timings[version].append(run(version, self.folders[version]))
        medians = [_median(own) for own in timings.values()]
        parts = [
            f"{version.name} {own.wall:.1f} s ({own.cpu:.1f} CPU s, {own.megabytes:.0f} MB)"
            for version, own in zip(self.versions, medians, strict=True)
        ]
        if len(medians) > 1:
            now, other = medians
            parts.append(f"ratio {now.wall / other.wall:.2f} ({now.cpu / other.cpu:.2f} by CPU)")
        print(f"{label}: {'; '.join(parts)}", flush=True)


def _median(timings: Sequence[Timing]) -> Timing:
    return Timing(*map(statistics.median, zip(*map(astuple, timings), strict=True)))


def _of_config(config: dict, *options: str) -> Callable[[Version, Path], Timing]:
    return lambda version, folder: version.snakemake(folder, config, CORES, *options)


def _only(study: dict) -> dict:
    return {"figures": [], "studies": {"study": study}}


def _tiny_studies(count: int) -> dict:
    keys = {"r": 1, "lambda": 0.3, "f": 0.1, "trials": 300}
    return {
        "figures": [],
        "studies": {f"s{i}": keys | {"K": [30 + i, 300 + i]} for i in range(count)},
    }


def paper(bench: Bench) -> None:
    def from_an_empty_cache(version: Version, folder: Path) -> Timing:
        return replace(version, cache=folder / "kernels").snakemake(folder, {}, CORES)

    bench.compare("paper", from_an_empty_cache, bench.rounds)
    for version, folder in bench.folders.items():
        kernels = pd.read_csv(folder / "results/run_times.csv")["cpu_seconds"].sum()
        print(f"  {version.name}: {kernels:.0f} CPU s in kernels")
    bench.compare("  with nothing to do", _of_config({}), SHORT_ROUNDS, fresh=False)


def studies(bench: Bench) -> None:
    bench.compare("starter, first run", _of_config(_only(STARTER)))
    bench.compare("starter", _of_config(_only(STARTER)), SHORT_ROUNDS)
    bench.compare("20 K by 10 λ", _of_config(_only(LARGE_STUDY)))
    bench.compare("50 studies of two tiny cells", _of_config(_tiny_studies(50)))


def _one_series(version: Version, folder: Path) -> Timing:
    return version.fit(folder, ROOT / "config/simulated_birds.csv", "--threshold", 5)


def fit(bench: Bench) -> None:
    bench.compare("one series, first run", _one_series)
    bench.compare("one series", _one_series, SHORT_ROUNDS)


def many(bench: Bench) -> None:
    """Simulated random walks, counted with error. Then one count changes, then the threshold."""
    rng, shape = np.random.default_rng(1), (bench.series, COUNTS_A_SERIES)
    log_sizes = np.log(300) + rng.normal(-0.01, 0.15, shape).cumsum(axis=1)
    table = pd.DataFrame(
        {
            "series": np.repeat([f"site {i:04}" for i in range(bench.series)], COUNTS_A_SERIES),
            "year": np.tile(1990 + np.arange(COUNTS_A_SERIES), bench.series),
            "count": rng.poisson(np.exp(log_sizes + rng.normal(0, 0.1, shape))).ravel(),
        }
    )
    counts = bench.scratch / "simulated_sites.csv"

    def to_threshold(size: int) -> Callable[[Version, Path], Timing]:
        options = ["--threshold", size, "--generation-time", 4]
        return lambda version, folder: version.fit(folder, counts, *options)

    for version in bench.versions:  # to compile
        _one_series(version, bench.new_folder())
    table.to_csv(counts, index=False)
    bench.compare(f"{bench.series:,} series", to_threshold(20), bench.rounds)
    for version, folder in bench.folders.items():
        everything, shards = _megabytes(folder, "**/*"), _megabytes(folder, "**/shards/*/*")
        print(f"  {version.name}: {everything:,.1f} MB on disk, {shards:,.1f} of them in shards")
    bench.compare("  with nothing to do", to_threshold(20), fresh=False)
    table.loc[len(table) - 1, "count"] += 1
    table.to_csv(counts, index=False)
    bench.compare("  after one count changes", to_threshold(20), fresh=False)
    bench.compare("  with a new threshold", to_threshold(10), fresh=False)


def _megabytes(folder: Path, pattern: str) -> float:
    return sum(path.stat().st_size for path in folder.glob(pattern) if path.is_file()) / 1e6


def scale(bench: Bench) -> None:
    wide = {"studies": {"figure3d": {"K": {"points": 40}, "lambda": {"points": 37}}}}
    bench.compare("dry run of Figure 3D on 40 K by 37 λ", _of_config(wide, "--dry-run"))
    bench.compare("dry run of 200 studies", _of_config(_tiny_studies(200), "--dry-run"))


def slurm(bench: Bench) -> None:
    """What each further shard adds to a batch, by the time that Slurm says the job ran."""
    promptly = ["--slurm-status-command=squeue", "--slurm-init-seconds-before-status-checks=2"]
    for version in bench.versions:
        options = ["--profile", version.home / "workflow/profiles/slurm", *promptly]
        seconds = {}
        for shards in (2, 2, 22):  # the first compiles
            known, config = _slurm_jobs(), _only(STARTER | {"K": K | {"points": shards}})
            target = "results/tables/extinction_times.csv"
            version.snakemake(bench.new_folder(), config, target, *options)
            jobs = _slurm_jobs()
            seconds[shards] = jobs[min(jobs.keys() - known.keys())]
        each = (seconds[22] - seconds[2]) / 20
        print(f"Slurm, {version.name}: {seconds}, so {each:.2f} s a shard")


def _slurm_jobs() -> dict[int, int]:
    listed = subprocess.check_output(["squeue", "-h", "-t", "all", "-o", "%i %M"], text=True)
    return {int(n): 60 * int(m) + int(s) for n, m, s in re.findall(r"(\d+) (\d+):(\d+)", listed)}


def _other_version(beside: str, scratch: Path) -> Version:
    """A copy of a checkout, with its own Python if it has one, or of a commit of this one."""
    home, python = scratch / "other", Path(beside, ".venv/bin/python").absolute()
    if Path(beside, "Snakefile").exists():
        unwanted = shutil.ignore_patterns(".*", "runs", "shards")
        shutil.copytree(beside, home, symlinks=True, ignore=unwanted)
    else:
        home.mkdir()
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", beside])
        subprocess.run(["tar", "x", "-C", home], input=archive, check=True)
    interpreter = str(python) if python.exists() else sys.executable
    return Version(Path(beside).name, home, interpreter, scratch / "other kernels")


def main() -> None:
    parts = {part.__name__: part for part in (paper, studies, fit, many, scale, slurm)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", default=["paper", "studies", "fit", "many", "scale"])
    parser.add_argument("--beside", metavar="CHECKOUT_OR_COMMIT")
    parser.add_argument("--series", type=int, default=60, help="for `many` (default: 60)")
    parser.add_argument("--rounds", type=int, default=1, help="of `paper` and `many` (default: 1)")
    args = parser.parse_args()
    if unknown := set(args.parts).difference(parts):
        parser.error(f"no part is called {min(unknown)}; choose from {', '.join(parts)}")
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        versions = [Version("now", ROOT, sys.executable, scratch / "kernels")]
        if args.beside:
            versions.append(_other_version(args.beside, scratch))
        for version in versions:
            version.call(scratch, "-m", "compileall", "-q", version.home / "scripts")
        for part in args.parts:
            parts[part](Bench(versions, scratch, args.rounds, args.series))


if __name__ == "__main__":
    main()
