# Validate the config and plan the run, before any rule exists.

import os
import sys
from pathlib import Path

HOME = Path(str(workflow.current_basedir)).parents[1]
sys.path.insert(0, str(HOME / "scripts"))

try:
    from catastrophes.run import housekeeping, startup

    # Not a `configfile:` directive: Snakemake's reader passes duplicate keys and decimal commas.
    RUN = startup.start(workflow, HOME, config)
except ModuleNotFoundError as error:
    if error.name == "catastrophes":
        sys.exit(f"Error: {HOME} is not a folder. Clone the workflow, and name its Snakefile.")
    sys.exit(
        f"Error: planning a run needs {error.name} beside Snakemake. Use `pip install '{HOME}'`, "
        f"or `conda env create --file '{HOME}/envs/driver.yaml'` for runs with --sdm conda."
    )

# Under --sdm conda each rule's environment brings its own interpreter.
USES_CONDA = any(m.name == "CONDA" for m in workflow.deployment_settings.deployment_method)

# Not params: moving the checkout or the environment must not rerun anything.
os.environ.update(
    CATASTROPHES_PYTHON="python" if USES_CONDA else sys.executable,
    CATASTROPHES_SCRIPTS=str(HOME / "scripts"),
)

BATCHES = [job for job in RUN.jobs if not job.inputs]
BUILDS = [job for job in RUN.jobs if job.inputs]
CATEGORIES = {".html": "Summary", ".png": "Figures", ".csv": "Tables"}


def reported(path):
    if Path(path).suffix not in CATEGORIES:
        return path
    caption, category = str(HOME / "workflow/report/caption.rst"), CATEGORIES[Path(path).suffix]
    return report(path, caption=caption, category=category, labels={"name": Path(path).stem})
