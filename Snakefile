# Logistic growth with random catastrophes (Schlomann, arXiv:1707.04668), and your own studies.

from snakemake.utils import min_version

min_version("9.27")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/shards.smk"
include: "workflow/rules/build.smk"
include: "workflow/rules/housekeeping.smk"


rule all:
    default_target: True
    input:
        [job.outputs for job in BUILDS],
