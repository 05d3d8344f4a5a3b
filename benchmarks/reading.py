"""CPU time and peak memory of reading simulated counts: `python benchmarks/reading.py`."""

import multiprocessing
import resource
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from catastrophes.counts import Options, read

CASES = [
    ("long", 30_000, 20),
    ("long", 300_000, 20),
    ("wide", 30_000, 20),
    ("dates", 1, 5_000),
    ("dates", 1, 50_000),
]


def lines(layout: str, series: int, length: int) -> Iterator[str]:
    rng, years = np.random.default_rng(0), range(1990, 1990 + length)
    times = (
        (np.datetime64("1880-01-01") + np.arange(length)).astype(str)
        if layout == "dates"
        else years
    )
    yield f"site,{','.join(map(str, years)) if layout == 'wide' else 'time,count'}\n"
    for site in range(series):
        counts = rng.lognormal(6, 2, length).astype(int).tolist()
        if layout == "wide":
            yield f"site {site},{','.join(map(str, counts))}\n"
        else:
            yield from (f"site {site},{t},{n}\n" for t, n in zip(times, counts, strict=True))


def measure(path: Path) -> tuple[int, float, float]:
    start = time.process_time()
    found = read(path, Options())
    seconds = time.process_time() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    return sum(len(series.counts) for series in found.series.values()), seconds, megabytes


if __name__ == "__main__":
    print("| layout | series | counts | file, MB | CPU s | peak MB |\n|---|---|---|---|---|---|")
    for layout, series, length in CASES:
        with tempfile.TemporaryDirectory() as folder, multiprocessing.Pool(1) as fresh:
            with (path := Path(folder, "simulated.csv")).open("w") as file:
                file.writelines(lines(layout, series, length))
            counts, seconds, peak = fresh.apply(measure, [path])
            size = path.stat().st_size / 1e6
        print(f"| {layout} | {series:,} | {counts:,} | {size:.1f} | {seconds:.2f} | {peak:.0f} |")
