# Validate the config and plan the run, before any rule exists.

import os
import sys
from pathlib import Path

HOME = Path(workflow.basedir)
sys.path.insert(0, str(HOME / "scripts"))

from catastrophes.run.summary import SECTIONS
from catastrophes.run import housekeeping, progress, startup
from catastrophes.run import resources as needs
from catastrophes.dag.cells import patience

# Not a `configfile:` directive: Snakemake's reader passes duplicate keys and decimal commas.
PIPELINE = startup.start(
    [HOME / "config/config.yaml", *workflow.config_settings.configfiles],
    workflow.config_settings.config,
    main=workflow.is_main_process,
)
CONFIG = PIPELINE.config

# Under --sdm conda each rule's environment brings its own interpreter.
USES_CONDA = any(m.name == "CONDA" for m in workflow.deployment_settings.deployment_method)

# Not params: moving the checkout or the environment must not rerun anything.
os.environ.update(
    CATASTROPHES_PYTHON="python" if USES_CONDA else sys.executable,
    CATASTROPHES_SCRIPTS=str(HOME / "scripts"),
)

ENVS = HOME / "envs"
CAPTIONS = HOME / "workflow/report"
