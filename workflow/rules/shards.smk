# A shard's name holds all that decides its content, so it needs no inputs. `update` keeps
# Snakemake from deleting a batch's finished shards before a retry.
for job in BATCHES:

    rule:
        name:
            job.name
        output:
            [path if RUN.afresh else update(path) for path in job.outputs],
        log:
            job.log,
        priority: 1000 + round(job.seconds)  # longest first, and ahead of the tables
        conda:
            HOME / f"envs/{job.stage}.yaml"
        resources:
            runtime=lambda wildcards, attempt, job=job: job.minutes(attempt),
            mem_mb=lambda wildcards, attempt, job=job: job.memory(attempt),
            batch=job.orders[0],  # as a param, it would count as a change
        shell:
            '"$CATASTROPHES_PYTHON" "$CATASTROPHES_SCRIPTS/compute.py"'
            " {resources.batch:q} --log {log:q}"


rule simulate:
    input:
        [job.outputs for job in BATCHES if job.stage == "simulate"],
    localrule: True
