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
    ("wide with 28 text columns", 11_067, 66),
    ("wide with 28 text columns, `only` one id", 11_067, 66),
    ("dates", 1, 50_000),
]


def described_lines(series: int, length: int) -> Iterator[str]:
    """Shaped like the Living Planet table: most cells are NULL, and some text has line breaks."""
    rng = np.random.default_rng(0)
    about = [f"about_{letter}" for letter in "abcdefghijklmnopqrstuvwxy"]
    years = map(str, range(1950, 1950 + length))
    yield ",".join(["ID", "Binomial", "Citation", *about, *years]) + "\n"
    for site in range(series):
        cells, first = ["NULL"] * length, rng.integers(length - 14)
        cells[first : first + 14] = (f"{count:.2f}" for count in rng.lognormal(6, 2, 14))
        texts = (f"Some text {n}" for n in rng.integers(100, size=len(about)))
        citation = f'"Simulated, A. and Made Up, B. ({1950 + site % 70}).\nCounts of {site}."'
        yield ",".join([str(site), f"Avis_{site % 3000}", citation, *texts, *cells]) + "\n"


def lines(layout: str, series: int, length: int) -> Iterator[str]:
    if "text" in layout:
        yield from described_lines(series, length)
        return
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


def measure(path: Path, options: Options) -> tuple[int, float, float]:
    start = time.process_time()
    found = read(path, options)
    seconds = time.process_time() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    return sum(len(series.counts) for series in found.series.values()), seconds, megabytes


if __name__ == "__main__":
    print("| layout | series | counts | file, MB | CPU s | peak MB |\n|---|---|---|---|---|---|")
    for layout, series, length in CASES:
        with tempfile.TemporaryDirectory() as folder, multiprocessing.Pool(1) as fresh:
            with (path := Path(folder, "simulated.csv")).open("w") as file:
                file.writelines(lines(layout, series, length))
            options = Options(only=("4",) if "only" in layout else ())
            counts, seconds, peak = fresh.apply(measure, [path, options])
            size = path.stat().st_size / 1e6
        print(f"| {layout} | {series:,} | {counts:,} | {size:.1f} | {seconds:.2f} | {peak:.0f} |")
