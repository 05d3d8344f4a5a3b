# Validate the config, expand its grids into cells, and say what each output is made from.

import os
import sys
from pathlib import Path

HOME = Path(str(workflow.current_basedir)).parents[1]
sys.path.insert(0, str(HOME / "scripts"))

try:
    from catastrophes.run import housekeeping, startup
    from catastrophes.run.invocation import Invocation

    # Not a `configfile:` directive: Snakemake's reader passes duplicate keys and decimal commas.
    INVOCATION = Invocation(workflow, __name__)
    RUN = startup.start(INVOCATION, HOME, config, logger)
except ModuleNotFoundError as error:
    if error.name == "catastrophes":
        sys.exit(f"Error: {HOME} is not a folder. Clone the workflow, and name its Snakefile.")
    sys.exit(
        f"Error: planning a run needs {error.name} beside Snakemake. Use `pip install '{HOME}'`, "
        f"or `conda env create --file '{HOME}/envs/driver.yaml'` for runs with --sdm conda."
    )

config = RUN.config  # whole, with its defaults, for rules of your own


envvars:
    *INVOCATION.job_variables,


RESULTS = Path(config["output"], "results").as_posix()
FIGURES = Path(config["output"], "figures").as_posix()
LOGS = f"{RESULTS}/logs"
ENVS = HOME / "envs"

# Not params: moving the checkout or the environment must not rerun anything.
os.environ.update(
    CATASTROPHES_PYTHON="python" if INVOCATION.uses_conda else sys.executable,
    CATASTROPHES_SCRIPTS=str(HOME / "scripts"),
)
COMPUTE = (
    '"$CATASTROPHES_PYTHON" "$CATASTROPHES_SCRIPTS/compute.py"'
    " {input.plan:q} {output:q} --redo-until {params.finished_at} --log {log:q}"
)
BUILD = (
    '"$CATASTROPHES_PYTHON" "$CATASTROPHES_SCRIPTS/build.py" {params.builder}'
    " --plan {input.plan:q} --input {input:q} --output {output:q} --log {log:q}"
)


def plan(name):
    """An input: the file with the slice of the config that this output depends on."""
    return lambda wildcards: f"{RESULTS}/plans/{RUN.task(name.format(**wildcards)).file}"


def batches(name):
    """The batches whose shards this table reads."""
    return RUN.tasks[name].batches if name in RUN.tasks else []


def wanted(*outputs):
    """Those of these outputs that the config asks for."""
    return [path for paths in outputs for path in paths if Path(path).stem in RUN.tasks]


def named(prefix):
    """What follows the prefix, for each figure that the config asks for."""
    return [name.removeprefix(prefix) for name in RUN.figures if name.startswith(prefix)]


def reported(path, category):
    template = str(HOME / "workflow/report/caption.rst")
    return report(path, caption=template, category=category, labels={"name": Path(path).stem})


def table(name):
    return reported(f"{RESULTS}/tables/{name}.csv", "Tables")


def figure(name):
    return [reported(f"{FIGURES}/{name}.png", "Figures"), f"{FIGURES}/{name}.pdf"]


def caption(wildcards, input, output):
    return RUN.task_of(input.plan).caption or INVOCATION.docstring(output[0])


def finished_at(wildcards, input):
    """0 unless the batch was complete when the run was planned: it runs only if it is forced."""
    return RUN.task_of(input.plan).finished_at


def longest_first(wildcards, input):
    return 1 + round(RUN.task_of(input.plan).seconds)  # above the tables' 0, as they wait for it


def minutes(wildcards, input, attempt):
    return RUN.task_of(input.plan).minutes(attempt)


def megabytes(wildcards, input, attempt):
    return RUN.task_of(input.plan).memory(attempt)
