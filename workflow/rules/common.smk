# Validate the config and plan the run. Then define the words that the rules are written in.

import json
import sys
from pathlib import Path

HOME = Path(str(workflow.current_basedir)).parents[1]
sys.path.insert(0, str(HOME / "scripts"))

try:
    from catastrophes.dag.build import with_code_digest
    from catastrophes.run import pruning, retiring, startup
    from catastrophes.run.chain import closing_lines, is_intact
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

ALL_STUDIES = [f"studies.{name}" for name in (*RUN.paper_studies, *RUN.user_studies)]
YOUR_STUDIES = [f"studies.{name}" for name in RUN.user_studies]
YOUR_FITS = [f"fits.{name}" for name in config["fits"]]

# The keys of a study that span its grid of populations.
GRID = "r K lambda f catastrophes sigma demographic harvest compare alpha x0 threshold".split()

WARNER = retiring.Warner(RUN)


def planned_task(name, wildcards):
    """What was planned for one job. The name may hold wildcards, as in "study_{study}"."""
    return RUN.task(name.format(**wildcards))


# Inputs and outputs


def manifests(name, *stages):
    """Those outputs of these rules that list the shards that the job reads."""
    patterns = {Path(rule.output[0]).parent.name: rule.output for rule in stages}

    def paths(wildcards):
        if not INVOCATION.is_job:
            for warning in WARNER.before(name, surely=not INVOCATION.stops_early()):
                print(warning, file=sys.stderr)
        needed = [batch.split(".", 1) for batch in planned_task(name, wildcards).needs]
        return [path for stage, batch in needed for path in expand(patterns[stage], batch=batch)]

    return paths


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


def recheck():
    """If a summary no longer fits its inputs, a further output that makes its job look at them.

    After --touch, Snakemake would otherwise find nothing to do, and leave old results standing.
    """
    if Path(RUN.root, "results/summary.html").exists() and not is_intact(RUN):
        return [temp(touch(f"{RESULTS}/plans/checked-{INVOCATION.time}"))]
    return []


# Params that rerun a job when they change


def keys(*names, of=("",)):
    """The values of these keys in each of these parts of the config, by their dotted paths.

    They show a rule's main settings, and let Snakemake name the one that changed. The job itself
    reads only its `plan`, which holds all that it depends on.
    """
    values = {}
    for part in [of] if isinstance(of, str) else of:
        block = config
        for step in filter(None, part.split(".")):
            block = block[step]
        values |= {f"{part}.{name}".lstrip("."): block[name] for name in names}
    given = {path: value for path, value in values.items() if value is not None}
    return json.loads(json.dumps(given, sort_keys=True))  # the order of keys is no change


def own_keys(*names):
    """As `keys`, for the one fit that a batch is named after."""
    parts = {name.casefold(): f"fits.{name}" for name in config["fits"]}
    return lambda wildcards: keys(*names, of=parts[wildcards.batch.rpartition("-")[0]])


def plan(name):
    """The file with what the config comes to for this job. It is named by its content."""
    return lambda wildcards: planned_task(name, wildcards).plan


def code(builder):
    """A `module:function` under scripts/catastrophes/, with a digest of all that it imports."""
    return lambda wildcards: with_code_digest(builder)


def incomplete_at(name):
    """When the batch last lacked a shard: Snakemake sees its manifest, but not the shards."""
    return lambda wildcards: planned_task(name, wildcards).incomplete_at


# Params that rerun nothing, because Snakemake does not track a function of `output`


def entry_point(name):
    """The command for a file in scripts/. A `script:` directive takes longer than most jobs do."""
    python = "python" if INVOCATION.uses_conda else sys.executable
    return lambda wildcards, output: [python, str(HOME / "scripts" / name)]


def forced_by(wildcards, output):
    """Names this run if you forced the job, which then computes every shard afresh."""
    return INVOCATION.forced_by(output[0])


def caption(wildcards, output):
    """For the report: a figure's caption, or else the rule's docstring."""
    return RUN.task(Path(output[0]).stem).caption or INVOCATION.docstring(output[0])


# Scheduling


def predicted(name):
    """The minutes and the memory to ask for. Each retry doubles them."""
    return {
        "runtime": lambda wildcards, attempt: planned_task(name, wildcards).minutes(attempt),
        "mem_mb": lambda wildcards, attempt: planned_task(name, wildcards).memory(attempt),
    }


def longest_first(name):
    """A batch's priority. It is above the 0 or 1 of the tables and figures that wait for it."""
    return lambda wildcards: 2 + round(planned_task(name, wildcards).seconds)


# For the targets in shortcuts.smk


def holder(wildcards):
    """The name of the batch that holds this shard."""
    return RUN.batch_of(wildcards.name)


def remove_markers():
    """The empty files that plot_by_name leaves."""
    for name in RUN.figures:
        marker = Path(f"plot_{name}")
        if marker.is_file() and not marker.stat().st_size:
            marker.unlink()
