# Logistic growth with random catastrophes (Schlomann, arXiv:1707.04668), and your own studies.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"  # the config, validated and expanded into cells
include: "workflow/rules/simulate.smk"  # cells → shards
include: "workflow/rules/extinction.smk"  # shards → extinction times → exponents
include: "workflow/rules/paper.smk"  # Figures 1 to 3, the supplement, the audit, the verdicts
include: "workflow/rules/studies.smk"  # your own parameters
include: "workflow/rules/fits.smk"  # your own counts
include: "workflow/rules/report.smk"  # the check against theory, and the summary
include: "workflow/rules/shortcuts.smk"  # one shard, or one of your figures, by name


rule all:
    """Everything that the config asks for."""
    default_target: True
    input:
        rules.summarise.output,
