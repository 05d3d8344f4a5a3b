# Validate the config and expand it into cells. Then define the words that the rules are written in.

import functools
import json
import sys
from pathlib import Path

HOME = Path(str(workflow.current_basedir)).parents[1]
sys.path.insert(0, str(HOME / "scripts"))

try:
    from catastrophes.dag import build, plans, preloading
    from catastrophes.run import freshness, pruning, startup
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
TABLES, LOGS = f"{RESULTS}/tables", f"{RESULTS}/logs"
ENVS = HOME / "envs"  # a relative path would be taken from the file of each rule that inherits it

EQUATION_STUDIES = [name for name in RUN.user_studies if "equations" in config["studies"][name]]
LOGISTIC_STUDIES = [name for name in RUN.user_studies if name not in EQUATION_STUDIES]
YOUR_STUDIES = [*LOGISTIC_STUDIES, *EQUATION_STUDIES]
STUDIES = [*RUN.paper_studies, *YOUR_STUDIES]
# Both kinds of study have files of the same names. These patterns give each to its own rules.
OF_EQUATIONS = "|".join(EQUATION_STUDIES) or "(?!)"
NOT_OF_EQUATIONS = f"(?!(?:{OF_EQUATIONS})[/.]).+"
FITS = plans.read(RUN.plan("run.fits").path)
SIMULATES = bool(STUDIES or config["figures"])  # fits do not


# Outputs. As a rule is read, its `table` or `figure` is added to what a full run makes. So `wanted`
# and `each_studys` know only of the rules that stand before them.

WANTED = {}  # as a set that keeps its order
REMOVABLE = set()  # those that a later run removes, if its config no longer asks for them


def result(path, category, of=None, when=True, **wildcard_values):
    """An output of a full run, and of the report.

    `of` names the paper's figure that it is made for, and `when` is any other condition. A path
    with wildcards is made for each of their values: by default, for every study.
    """
    if "{study}" in path:
        wildcard_values.setdefault("study", STUDIES)
    if when and of in (None, *config["figures"]):
        for made in expand(path, **wildcard_values):
            WANTED[made] = None
            if of is None and Path(made).parent.name not in RUN.paper_studies:
                REMOVABLE.add(INVOCATION.prefixed(made))
    return in_report(path, category) if category else path


def in_report(path, category):
    template = str(HOME / "workflow/report/caption.rst")
    name = path.removeprefix(f"{TABLES}/") if "{study}/" in path else Path(path).name
    return report(path, caption=template, category=category, labels={"name": name})


def table(name, /, **conditions):
    return result(f"{TABLES}/{name}.csv", "Tables", **conditions)


def figure(name, /, **conditions):
    shown = {kind: "Figures" if kind == "png" else None for kind in config["formats"]}
    return [result(f"{FIGURES}/{name}.{kind}", shown[kind], **conditions) for kind in shown]


def wanted(*names):
    """As inputs: those of these tables that a full run makes."""
    return [path for name in names if (path := f"{TABLES}/{name}.csv") in WANTED]


def studies_with(key):
    return [name for name in YOUR_STUDIES if config["studies"][name].get(key)]


def equations_along(parameter):
    """The studies of equations that give this parameter a grid."""
    grids = {name: config["studies"][name]["parameters"] for name in EQUATION_STUDIES}
    return [name for name in grids if len(grids[name].get(parameter, ())) > 1]


def fits_with(table):
    return [fit.name for fit in FITS if fit.sources_in(table)]


def tables_of(study, *names):
    return [f"{TABLES}/{study}/{name}.csv" for name in names]


def each_studys(name):
    """Every study's own table of this name."""
    return wanted(*(f"{study}/{name}" for study in STUDIES))


# Inputs


def grid(name):
    """The file that lists a grid's cells, and their shards."""
    return f"{RESULTS}/grids/{name}.txt"


def manifests(batches):
    return [f"{RESULTS}/batches/{batch}.json" for batch in batches]


def shards(name):
    """Stands for the shards of a grid or of another plan: the manifests of their batches."""
    return lambda wildcards: manifests(RUN.plan(name.format(**wildcards)).needs)


# Params that rerun a job when they change

YOUR_FUNCTIONS = set()


def job(function, **arguments):
    """What the job calls: `module:function` of the library, or `file.py:function` beside the rule.

    It gets these arguments and the rule's named inputs. An argument may be a function of the
    wildcards, and one that is text may hold wildcards.
    """
    file, _, name = function.rpartition(":")
    if file.endswith(".py"):
        YOUR_FUNCTIONS.add(source := Path(str(workflow.current_basedir), file))
        function = f"{source}:{name}"

    def filled(value, wildcards):
        if callable(value):
            return value(wildcards)
        return value.format(**wildcards) if isinstance(value, str) else value

    return lambda wildcards: build.call(
        function, {name: filled(value, wildcards) for name, value in arguments.items()}
    )


def setting(key):
    """The value of one of the study's keys."""
    return lambda wildcards: config["studies"][wildcards.study][key]


def planned(name):
    """The path of a plan. It is named by its content, so it changes when that does."""
    return lambda wildcards: RUN.plan(name.format(**wildcards)).path


def of_batch(name, field):
    """A field of its StoredBatch, which run/tasks.py describes."""
    return lambda wildcards: getattr(RUN.batches[name.format(**wildcards)], field)


@functools.cache
def fingerprint():
    style = [Path(config["style"])] if config["style"] else []
    return freshness.fingerprint(RUN, [*INVOCATION.snakefiles, *YOUR_FUNCTIONS, *style])


@functools.cache
def present_epoch():
    return freshness.epoch(RUN, INVOCATION, fingerprint())


def summary_outdated_at(wildcards):
    present_epoch()  # which may be now
    return freshness.outdated_at(RUN.root)


def epoch_file(wildcards):
    """An input of the first rules. If Snakemake has lost its records, it still sees its date."""
    present_epoch()
    return f"{RESULTS}/plans/epoch"


# Params that rerun nothing, because Snakemake does not track a function of `output`


def entry_point(name):
    """The command for a file in scripts/. A `script:` directive takes longer than most jobs do."""
    python = "python" if INVOCATION.uses_conda else sys.executable
    return lambda wildcards, output: [python, str(HOME / "scripts" / name)]


def files(wildcards, input, output):
    """The names of the inputs and outputs, which `shell:` would lose, and what a receipt needs."""
    named = {"inputs": dict(input.items()), "outputs": dict(output.items()) or list(output)}
    read = [path for path in input if path.endswith(".csv")]
    run = {"root": RUN.root, "read": read, "is_removable": output[0] in REMOVABLE}
    return json.dumps(named | run)


def afresh(wildcards, output):
    """The path of a note that is there if you forced the batch, as with `-R simulate`."""
    return str(freshness.note_if_forced(INVOCATION, output[0]))


def caption(wildcards, output):
    """For the report."""
    return caption_of(output[0])


def caption_of(path):
    """The rule's docstring, unless the figure's plan has a caption."""
    plan = RUN.plans.get(f"figures.{Path(path).stem}")
    return plan.caption if plan else " ".join(INVOCATION.docstring(path).split())


def summary_plan(wildcards, input, output):
    captions = {path: caption_of(path) for path in input if path.endswith(".png")}
    return plans.store(RUN.root, {"run": RUN, "captions": captions})


# Scheduling

JOB_SECONDS = {}  # predicted, for the progress bar
FIRST, BATCHES = 2_000_000, 1_000_000  # priorities: the more waits for a job, the sooner it starts


def reading(seconds):
    """The cost of a job that takes these seconds, and reads its grids and shards."""
    return lambda wildcards, input: RUN.cost_of_reading(input, seconds)


def computing(batch):
    return lambda wildcards, input: RUN.batches[batch.format(**wildcards)].computing


def predicted(cost):
    """The minutes and the memory to ask for. Each retry doubles them."""
    return {
        "runtime": lambda wildcards, input, attempt: cost(wildcards, input).minutes(attempt),
        "mem_mb": lambda wildcards, input, attempt: cost(wildcards, input).memory(attempt),
    }


def longest_first(cost, ahead=0):
    """A job's priority. Snakemake asks it of just the jobs that are due, so the bar learns them."""

    def priority(wildcards, input, rulename):
        JOB_SECONDS[rulename, *wildcards] = seconds = cost(wildcards, input).seconds_due
        return ahead + round(10 * seconds)

    return priority


# For the targets in shortcuts.smk


def holder(wildcards):
    """The name of the batch that holds this shard."""
    return RUN.batch_of(wildcards.name)


def remove_markers():
    """The empty files that plot_by_name leaves."""
    for marker in (Path(f"plot_{Path(path).stem}") for path in WANTED if path.endswith(".png")):
        if marker.is_file() and not marker.stat().st_size:
            marker.unlink()


def closing_lines():
    return freshness.closing_lines(RUN.root, fingerprint())


if not INVOCATION.is_job:
    for_the_bar = {"job_seconds": JOB_SECONDS, "closing_lines": closing_lines}
    logger.info(f"Results go to {Path(RUN.root, 'results')}/", extra=for_the_bar)
