"""What a run with conda needs beyond Snakemake: the right Python, and advice when conda fails."""

import os
import shlex
import shutil
from logging import Logger, LogRecord

from ..files import HOME

INSTALLERS = ("micromamba", "mamba", "conda")
"""Any of these can build the driver's environment, which brings a conda of its own."""


def prepare(logger: Logger, uses_conda: bool) -> None:
    """Call it whenever the Snakefile is read, by a job too."""
    logger.addFilter(_advise)  # --archive calls conda even without --sdm conda
    if uses_conda:
        # Put a job's environment first on PATH. By default conda puts it where the active one
        # was, so the Python of a venv that was activated later would run the job, unnoticed.
        os.environ["CONDA_AUTO_STACK"] = os.environ.get("CONDA_SHLVL") or "0"


def _advise(record: LogRecord) -> bool:
    """Add to Snakemake's error. It builds environments before `onerror` applies."""
    if hasattr(record, "exception") and (advice := _advice_on(str(record.msg))):
        record.msg = f"{str(record.msg).rstrip()}\n\n{advice}"
    return True


def _advice_on(error: str) -> str | None:
    if "Error running conda info" in error:
        cause = "--sdm conda and --archive need a working `conda` command; mamba is not enough."
        return f"{cause}\n{_get_conda()}\n{_do_without()}"
    if "Conda must be version" in error:
        return f"This conda is too old for Snakemake.\n{_get_conda()}\n{_do_without()}"
    if "Could not create conda environment" in error:
        return (
            "conda could not build that environment, for the reason above, and no job has run.\n"
            "If it found no such version, or could not connect, check that it reaches an "
            "up-to-date conda-forge:\n"
            "  conda config --show-sources\n"
            "  conda search --override-channels --channel conda-forge PACKAGE\n"
            f"{_do_without()}"
        )
    return None


def _get_conda() -> str:
    installer = next(filter(shutil.which, INSTALLERS), None)
    lead = "Run" if installer else "Install Miniforge, or load your cluster's conda. Then run"
    return (
        f"{lead} Snakemake from the driver's environment, which has a conda of its own:\n"
        f"  {installer or 'conda'} env create --file {shlex.quote(f'{HOME}/envs/driver.yaml')}\n"
        f"  {installer or 'conda'} activate catastrophes"
    )


def _do_without() -> str:
    advice = "Or leave out --sdm conda, and the jobs use the libraries beside Snakemake."
    if (HOME / "Makefile").exists():  # a checkout; an installed package has them already
        advice += f"\nIn {HOME}, `make reproduce` installs them with pip and runs the paper."
    return advice
