SHARDS = {shard.name: shard for shard in PIPELINE.requests.shards.values()}


# A shard's name holds its cell, its trials and the kernel sources, so it needs no inputs.
rule simulate:
    output:
        shard=PIPELINE.path("results/shards/{shard}.npz"),
    log:
        PIPELINE.path("results/logs/simulate/{shard}.log"),
    priority: lambda wildcards: needs.seconds(SHARDS[wildcards.shard])  # longest first
    conda:
        ENVS / "simulate.yaml"
    resources:
        runtime=lambda wildcards, attempt: needs.shard_minutes(SHARDS[wildcards.shard], attempt),
        mem_mb=lambda wildcards, attempt: needs.shard_memory(SHARDS[wildcards.shard], attempt),
        patience=lambda wildcards: int(patience(needs.seconds(SHARDS[wildcards.shard]))),
    params:
        shard=lambda wildcards: SHARDS[wildcards.shard].json,
    shell:
        '"$CATASTROPHES_PYTHON" "$CATASTROPHES_SCRIPTS/simulate.py"'
        " --shard {params.shard:q}"
        " --patience {resources.patience} --output {output.shard:q} --log {log:q}"
