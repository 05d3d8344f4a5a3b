"""Hindcasts by the protocol of docs/hindcasts.md: `python validation/hindcast.py COUNTS…`.

Any files that `catastrophes.read_counts` reads unaided will do, with times in years. `scores.py`
scores one series, `peers.py` has the methods that ours is set against, and `hindcast_tables.py` and
`hindcast_figure.py` sum up.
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
from trials import Record

Series = tuple[Record, np.ndarray, np.ndarray]  # labels, times and counts
Records = dict[str, list[Record]]  # by protocol


def series_of(path: Path) -> Iterator[Series]:
    """Each series of the file that is long enough."""
    for name, rows in c.read_counts(path).dropna(subset="count").groupby("series", sort=False):
        if len(rows) <= scores.FEWEST:
            print(f"Left out {name!r}: it has {len(rows)} counts.", file=sys.stderr)
            continue
        labels = {"database": path.stem, "series": name}
        yield labels, rows["time"].to_numpy(float), rows["count"].to_numpy(float)


def records_of(series: Series) -> Records:
    labels, times, counts = series
    peers = scores.peer_records(times, counts) if counts.all() else ()
    found = {
        "ten_years": [*scores.our_records(times, counts), *peers],
        "decades": [*scores.long_range_records(times, counts)],
        "zeros": [*scores.zero_records(times, counts)],
    }
    return {name: [labels | record for record in records] for name, records in found.items()}


def report(records: list[Records], output: Path) -> None:
    """Write each series' scores, the tables that sum them up, and the figure."""
    ten_years, decades, zeros = (
        pd.DataFrame([record for of_series in records for record in of_series[protocol]])
        for protocol in ("ten_years", "decades", "zeros")
    )
    output.mkdir(parents=True, exist_ok=True)
    ten_years.to_csv(output / "scores.csv", index=False)
    results = {
        "hindcast": tables.methods(ten_years),
        "hindcast_status": tables.statuses(ten_years),
        "hindcast_catastrophes": tables.catastrophes(ten_years),
    }
    if len(decades):
        decades.to_csv(output / "scores_decades.csv", index=False)
        results["hindcast_decades"] = tables.decades(decades)
    if len(zeros):
        zeros.to_csv(output / "scores_zeros.csv", index=False)
        results["hindcast_zeros"] = tables.seen_again(zeros)
    for name, table in results.items():
        table.to_csv(output / f"{name}.csv", index=False, float_format="%.4g")
        print(table.to_string(index=False, float_format="{:.3f}".format), end="\n\n")
    theme.draw(lambda: hindcast_figure(ten_years, zeros), [str(output / "hindcast.png")])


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
