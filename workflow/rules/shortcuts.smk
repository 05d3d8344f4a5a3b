# Targets that a full run does not need.


rule shard:
    """One shard, asked for by its path: `--force` computes it afresh."""
    input:
        plan=lambda wildcards: ancient(plan(RUN.batch_of(wildcards.name))(wildcards)),
    output:
        f"{RESULTS}/shards/{{code}}/{{name}}.npz",
    log:
        f"{LOGS}/fit/{{code}}-{{name}}.log",
    conda:
        ENVS / "fit.yaml"  # which can simulate too
    resources:
        runtime=minutes,
        mem_mb=megabytes,
    params:
        finished_at=0,
    shell:
        COMPUTE


rule plot_by_name:
    """`plot_study_NAME` or `plot_fit_NAME`, as a rule with wildcards cannot be a target."""
    input:
        f"{FIGURES}/{{name}}.png",
    output:
        touch("plot_{name,(study|fit)_.+}"),
    log:
        f"{LOGS}/plot/{{name}}.log",
    localrule: True
