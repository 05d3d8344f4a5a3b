# Each cell's trials go into shards, in a store that is named by content and that Snakemake never
# cleans. So a killed job loses nothing, and a new value in a grid computes only its own.


rule simulate:
    """Simulate a batch's missing or damaged shards, and list them all in its manifest."""
    output:
        f"{RESULTS}/batches/simulate/{{batch}}.json",
    log:
        f"{LOGS}/simulate/{{batch}}.log",
    priority: longest_first("simulate.{batch}")
    group:
        "shards"
    conda:
        "../../envs/simulate.yaml"
    resources:
        **predicted("simulate.{batch}"),
    params:
        config=keys("seed", "scheme"),
        plan=plan("simulate.{batch}"),  # the batch's cells, and which trials of each
        incomplete_at=incomplete_at("simulate.{batch}"),
        worker="dag.shards",  # a shard's path holds a digest of the code that it comes from
        script=entry_point("compute.py"),
        forced_by=forced_by,
    shell:
        "{params.script:q} {params.worker} {params.plan:q} -o {output:q} --log {log:q}"
        " --incomplete-at={params.incomplete_at} --forced-by={params.forced_by}"
