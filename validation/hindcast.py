"""Hindcasts by the protocol of docs/hindcasts.md: `python validation/hindcast.py COUNTS…`.

Any files that `catastrophes.read_counts` reads unaided will do, with times in years.
"""

import argparse
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

import catastrophes as c
import hindcast_tables as tables
import scores
from catastrophes.report import theme
from hindcast_figure import hindcast_figure

Series = tuple[scores.Record, np.ndarray, np.ndarray]
Records = tuple[list[scores.Record], list[scores.Record]]  # of the forecasts, and of the zeros


def series_of(path: Path) -> Iterator[Series]:
    """Each that is long enough: its labels, times and counts."""
    for name, rows in c.read_counts(path).dropna(subset="count").groupby("series", sort=False):
        if len(rows) <= scores.FEWEST:
            print(f"Left out {name!r}: it has {len(rows)} counts.", file=sys.stderr)
            continue
        labels = {"database": path.stem, "series": name}
        yield labels, rows["time"].to_numpy(float), rows["count"].to_numpy(float)


def records_of(series: Series) -> Records:
    labels, times, counts = series
    records = [*scores.our_records(times, counts)]
    if counts.all():
        records += scores.peer_records(times, counts)
    zeros = scores.zero_records(times, counts)
    return [labels | record for record in records], [labels | record for record in zeros]


def report(records: list[Records], output: Path) -> None:
    forecasts, zeros = (
        pd.DataFrame([r for part in kind for r in part]) for kind in zip(*records, strict=True)
    )
    output.mkdir(parents=True, exist_ok=True)
    forecasts.to_csv(output / "scores.csv", index=False)
    results = {
        "hindcast": tables.methods(forecasts),
        "hindcast_status": tables.statuses(forecasts),
        "hindcast_catastrophes": tables.catastrophes(forecasts),
    }
    if len(zeros):
        results["hindcast_zeros"] = tables.seen_again(zeros)
    for name, table in results.items():
        table.to_csv(output / f"{name}.csv", index=False, float_format="%.4g")
        print(table.to_string(index=False, float_format="{:.3f}".format), end="\n\n")
    theme.draw(lambda: hindcast_figure(forecasts, zeros), [str(output / "hindcast.png")])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", type=Path, nargs="+")
    parser.add_argument("--output", type=Path, default="runs/hindcast")
    parser.add_argument("--cores", type=int, help="by default, all")
    parser.add_argument("--every", type=int, default=1, help="for a trial, take every nth series")
    args = parser.parse_args()
    if args.every < 1 or (args.cores is not None and args.cores < 1):
        parser.error("--cores and --every must be at least 1")
    if len({path.stem for path in args.counts}) < len(args.counts):
        parser.error("the files need different names, which label their results")
    try:
        series = [one for path in args.counts for one in [*series_of(path)][:: args.every]]
    except c.InputError as error:
        sys.exit(f"Error: {error}")
    if sum(counts.all() for _, _, counts in series) < 2:
        sys.exit(f"Error: this needs two series with no zeros and over {scores.FEWEST} counts.")
    with ProcessPoolExecutor(args.cores) as pool:
        report(list(pool.map(records_of, series)), args.output)


if __name__ == "__main__":
    main()
