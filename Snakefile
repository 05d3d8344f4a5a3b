# Logistic growth with random catastrophes (Schlomann, arXiv:1707.04668), and your own studies.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/housekeeping.smk"


rule all:
    default_target: True
    input:
        [plan.outputs for plan in PIPELINE.plans.values()],
        rules.summarise.output,
