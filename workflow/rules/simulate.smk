# Each cell's trials go into shards, in a store that is named by content and that Snakemake never
# cleans. So a killed job loses nothing, and a new value in a grid computes only its own.


rule simulate:
    """Simulate a batch's missing or damaged shards, and list them all in its manifest."""
    input:
        plan=plan("simulate.{batch}"),
    output:
        f"{RESULTS}/batches/simulate/{{batch}}.json",
    log:
        f"{LOGS}/simulate/{{batch}}.log",
    priority: longest_first
    group:
        "shards"
    conda:
        ENVS / "simulate.yaml"
    resources:
        runtime=minutes,
        mem_mb=megabytes,
    params:
        finished_at=finished_at,
    shell:
        COMPUTE
