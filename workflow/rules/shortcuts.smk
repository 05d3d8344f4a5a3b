# Targets that a full run does not need.

WORKERS = {"simulate": "dag.shards", "fit": "fits.shards", "answer": "fits.answer_shards"}


rule shard:
    """One shard, asked for by its path: `--force` computes it afresh."""
    input:
        ancient(lambda wildcards: manifests(RUN.batches[holder(wildcards)].needs)),
    output:
        f"{RESULTS}/shards/{{code}}/{{name}}.npz",
    log:
        f"{LOGS}/fit/{{code}}-{{name}}.log",
    conda:
        f"{ENVS}/fit.yaml"  # which can simulate too
    resources:
        **predicted(lambda wildcards, input: RUN.batches[holder(wildcards)].computing),
    params:
        batch=lambda wildcards, output: holder(wildcards),
        plan=lambda wildcards, output: RUN.batches[holder(wildcards)].path,
        worker=lambda wildcards: WORKERS[holder(wildcards).partition("/")[0]],
        script=entry_point("compute.py"),
    shell:
        "{params.script:q} {params.worker} {params.plan:q} {params.batch:q} -o {output:q}"
        " --log {log:q}"


rule plot_by_name:
    """`plot_study_NAME` or `plot_fit_NAME`, as a rule with wildcards cannot be a target."""
    input:
        [f"{FIGURES}/{{name}}.{kind}" for kind in config["formats"]],
    output:
        touch("plot_{name,(study|fit)_.+}"),
    log:
        f"{LOGS}/plot/{{name}}.log",
    localrule: True


rule prune:
    """Delete the shards that the config no longer uses. With --dry-run, list them."""
    log:
        f"{LOGS}/prune.log",
    localrule: True
    params:
        preview=lambda wildcards: pruning.preview(RUN),
    message:
        "{params.preview}"
    run:
        print(pruning.prune(RUN))
