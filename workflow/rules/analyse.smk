for plan in PIPELINE.tables.values():

    rule:
        name:
            f"table_{plan.name}"
        input:
            plan=plan.path,
            shards=plan.shard_paths,
            tables=list(plan.tables.values()),
        output:
            table=report(
                plan.outputs[0],
                caption=str(CAPTIONS / "table.rst"),
                category="Tables",
                labels={"table": plan.name},
            ),
        log:
            PIPELINE.path(f"results/logs/analyse/{plan.name}.log"),
        conda:
            ENVS / "analyse.yaml"
        resources:
            runtime=lambda wildcards, attempt, plan=plan: needs.plan_minutes(plan, attempt),
            mem_mb=lambda wildcards, attempt, plan=plan: needs.plan_memory(PIPELINE, plan, attempt),
        params:
            table=plan.name,
        shell:
            '"$CATASTROPHES_PYTHON" "$CATASTROPHES_SCRIPTS/analyse.py"'
            " --plan {input.plan:q} --log {log:q}"


# A rule of its own, so that the table is there to read when the check fails.
rule verify:
    input:
        table=rules.table_verification.output.table,
    output:
        summary=PIPELINE.path("results/verified.txt"),
    log:
        PIPELINE.path("results/logs/analyse/verify.log"),
    localrule: True
    conda:
        ENVS / "analyse.yaml"
    shell:
        '"$CATASTROPHES_PYTHON" "$CATASTROPHES_SCRIPTS/verify.py"'
        " --table {input.table:q}"
        " --output {output.summary:q} --log {log:q}"


rule summarise:
    input:
        verified=rules.verify.output.summary,
        tables=[PIPELINE.tables[name].outputs[0] for name in SECTIONS if name in PIPELINE.tables],
    output:
        page=report(
            PIPELINE.path("results/summary.html"),
            caption=str(CAPTIONS / "summary.rst"),
            category="Summary",
            labels={"page": "verdicts and provenance"},
        ),
    log:
        PIPELINE.path("results/logs/analyse/summarise.log"),
    localrule: True
    conda:
        ENVS / "analyse.yaml"
    shell:
        '"$CATASTROPHES_PYTHON" "$CATASTROPHES_SCRIPTS/summarise.py"'
        " --verified {input.verified:q} --tables {input.tables:q}"
        " --output {output.page:q} --log {log:q}"
