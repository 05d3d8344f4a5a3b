# From the config to grids of cells, and from cells to shards. The shards are in a store that is
# named by content and that Snakemake never cleans. So a killed job loses nothing, and a new value
# in a grid computes only its own.


rule grid:
    """List one study's or panel's keys, the cells that they expand into, and those cells' shards."""
    input:
        epoch_file,
    output:
        grid("{grid}"),
    log:
        f"{LOGS}/grid/{{grid}}.log",
    priority: FIRST
    localrule: True
    conda:
        f"{ENVS}/simulate.yaml"
    params:
        settings=lambda wildcards: list(RUN.plan(wildcards.grid).keys),
        cells=planned("{grid}"),
    shell:
        "(printf '%s\\n' {params.settings:q}; cat {params.cells:q}) > {output:q} 2> {log:q}"


rule simulate:
    """Simulate a batch's missing or damaged shards, and list them all in its manifest."""
    input:
        grid=grid("{grid}"),
    output:
        f"{RESULTS}/batches/simulate/{{grid}}-{{number,\\d+}}.json",
    log:
        f"{LOGS}/simulate/{{grid}}-{{number}}.log",
    priority: longest_first(computing("simulate/{grid}-{number}"), ahead=BATCHES)
    group:
        "shards"
    conda:
        f"{ENVS}/simulate.yaml"
    resources:
        **predicted(computing("simulate/{grid}-{number}")),
    params:
        batch="simulate/{grid}-{number}",
        incomplete_at=of_batch("simulate/{grid}-{number}", "incomplete_at"),  # if a shard is lost
        script=entry_point("compute.py"),
        afresh=afresh,
    shell:
        "{params.script:q} dag.shards {input.grid:q} {params.batch:q} -o {output:q} --log {log:q}"
        " --incomplete-at={params.incomplete_at} --afresh {params.afresh:q}"
