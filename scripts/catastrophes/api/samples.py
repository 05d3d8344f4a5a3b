"""The trials behind a study's table of extinction times."""

import math
import os
import warnings
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from .. import files
from ..checks import InputError
from ..dag import shards
from ..equations.model import Equations
from ..report.tables import SETTINGS, optional_columns, read_table
from ..simulation.equations.layout import TIME

PARAMETERS = ("study", "model", "scheme", "alpha", "r", "K", "lambda", "f", "sigma", "compare")


def read_samples(folder: str | os.PathLike[str], study: str) -> pd.DataFrame:
    """The raw extinction times of a study that the workflow has run.

    Parameters
    ----------
    folder : str or path
        The run's output folder, which holds `results/`.
    study : str
        The study's name in the config, such as "figure3c".

    Returns
    -------
    pandas.DataFrame
        A row for each trial: its cell's parameters and `cell` as in `extinction_times.csv`, then
        `trial`, its number from 0, and `time`, when it went extinct. A cell that was not
        simulated has no rows, and a warning says so.

    Examples
    --------
    After `snakemake --cores 2`, `read_samples(".", "figure3c").groupby("cell")["time"].median()`
    gives each cell's median. Before it:

    >>> import catastrophes as c
    >>> c.read_samples(".", "figure3c")
    Traceback (most recent call last):
    catastrophes.checks.InputError: folder: . has no table of extinction times...
    """
    results = Path(folder).expanduser() / "results"
    cells = _cells_of(results, str(study))
    simulated = cells[cells["cell"].notna()]
    if skipped := cells["status"][cells["cell"].isna()].tolist():
        warnings.warn(
            f"{len(skipped)} of the {len(cells)} cells of {study} were not simulated and have no "
            f"rows: {', '.join(dict.fromkeys(skipped))}",
            stacklevel=2,
        )
    stored: dict[str, list[Path]] = {}
    for path in sorted(results.glob("shards/*/*-*-*.npz")):
        stored.setdefault(path.stem.partition("-")[0], []).append(path)
    times = [
        _times(cell, stored.get(cell, []), int(trials), tau)
        for cell, trials, tau in simulated[["cell", "trials", "tau"]].to_numpy()
    ]
    described = {*PARAMETERS, *SETTINGS, *optional_columns(cells.columns), "cell"}
    if (cells["model"] == Equations.name).all():  # its own table starts with its parameters
        described = {*cells.columns[: list(cells.columns).index("trials")], "cell"}
    table = simulated.loc[simulated.index.repeat([len(own) for own in times])]
    table = table[[column for column in table.columns if column in described]]
    numbers = table.groupby(level=0).cumcount()
    return table.assign(trial=numbers, time=np.concatenate([[], *times])).reset_index(drop=True)


def _cells_of(results: Path, study: str) -> pd.DataFrame:
    """From the study's own table, or from the pooled one, which is all that 0.4 wrote."""
    own = {path.parent.name: path for path in results.glob("tables/*/extinction_times.csv")}
    path = own.get(study, results / "tables/extinction_times.csv")
    table = read_table(path) if path.exists() else pd.DataFrame({"study": []})
    if not (names := sorted({*own, *table["study"]})):
        raise InputError(
            "folder",
            f"{results.parent} has no table of extinction times; give the folder that holds "
            "results/, once the workflow has run",
        )
    if study not in names:
        raise InputError("study", f"{study!r} is not in {results}; it has {', '.join(names)}")
    return table[table["study"] == study]


def _times(cell: str, paths: Sequence[Path], trials: int, tau: float) -> np.ndarray:
    """The store may also hold what other code made of this cell. The table's τ tells them apart."""
    for code in dict.fromkeys(path.parent for path in paths):
        times = np.full(trials, np.nan)
        for path in (path for path in paths if path.parent == code):
            header, values = shards.read(path)
            part = times[header["shard"]["start"] : header["shard"]["stop"]]
            part[:] = (values[:, TIME] if values.ndim > 1 else values)[: len(part)]
        if math.isclose(times.mean(), tau, rel_tol=1e-6):
            return times
    raise files.FileError(
        f"the shards behind cell {cell} are missing. Run the workflow again to compute them."
    )
