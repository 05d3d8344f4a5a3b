# Tables, figures, the check against theory and the summary page, each from its plan.
for job in BUILDS:

    rule:
        name:
            job.name
        input:
            plans=job.orders,
            data=job.inputs[len(job.orders) :],
        output:
            [reported(path) for path in job.outputs],
        log:
            job.log,
        priority: min(round(job.seconds), 999)
        localrule: job.local
        conda:
            HOME / f"envs/{job.stage}.yaml"
        resources:
            runtime=lambda wildcards, attempt, job=job: job.minutes(attempt),
            mem_mb=lambda wildcards, attempt, job=job: job.memory(attempt),
        params:
            caption=job.caption,
        shell:
            '"$CATASTROPHES_PYTHON" "$CATASTROPHES_SCRIPTS/build.py" {input.plans:q} --log {log:q}'
