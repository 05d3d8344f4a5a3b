# Logistic growth with random catastrophes (Schlomann, arXiv:1707.04668), and your own studies.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"  # the config, validated and expanded into cells
include: "workflow/rules/bases.smk"  # what tables and figures inherit
include: "workflow/rules/simulate.smk"  # grids → shards
include: "workflow/rules/extinction.smk"  # shards → extinction times → exponents
include: "workflow/rules/paper.smk"  # Figures 1 to 3, the supplement, the audit
include: "workflow/rules/studies.smk"  # your own parameters
include: "workflow/rules/equations.smk"  # your own equations
include: "workflow/rules/pooled.smk"  # all studies in one table
include: "workflow/rules/fits.smk"  # your own counts
include: "workflow/rules/report.smk"  # the checks, the verdicts, and the summary
include: "workflow/rules/shortcuts.smk"  # one shard or one of your figures by name; pruning


rule all:
    """Everything that the config asks for."""
    default_target: not INVOCATION.is_module
    input:
        rules.summarise.output,
        lambda wildcards: list(WANTED),  # see `table` and `figure` in common.smk
