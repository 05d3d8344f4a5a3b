# Targets that a full run does not need.

STAGES = {"simulate": rules.simulate, "fit": rules.fit, "answer": rules.answer}


rule shard:
    """One shard, asked for by its path: `--force` computes it afresh."""
    input:
        ancient(lambda wildcards: manifests(holder(wildcards), *STAGES.values())),
    output:
        f"{RESULTS}/shards/{{code}}/{{name}}.npz",
    log:
        f"{LOGS}/fit/{{code}}-{{name}}.log",
    conda:
        "../../envs/fit.yaml"  # which can simulate too
    resources:
        runtime=lambda wildcards, attempt: RUN.task(holder(wildcards)).minutes(attempt),
        mem_mb=lambda wildcards, attempt: RUN.task(holder(wildcards)).memory(attempt),
    params:
        plan=lambda wildcards, output: RUN.task(holder(wildcards)).plan,
        worker=lambda wildcards: STAGES[RUN.task(holder(wildcards)).stage].params.worker,
        script=entry_point("compute.py"),
    shell:
        "{params.script:q} {params.worker} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule plot_by_name:
    """`plot_study_NAME` or `plot_fit_NAME`, as a rule with wildcards cannot be a target."""
    input:
        f"{FIGURES}/{{name}}.png",
        f"{FIGURES}/{{name}}.pdf",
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
