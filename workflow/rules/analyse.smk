for plan in PIPELINE.plans.values():
    stage, prefix = ("plot", "plot") if plan.kind == "figure" else ("analyse", "table")

    rule:
        name:
            f"{prefix}_{plan.name}"
        input:
            plan=plan.path,
            shards=plan.shards,
            tables=list(plan.inputs.values()),
        output:
            report(
                plan.outputs[0],
                caption=str(CAPTIONS / "caption.rst"),
                category="Figures" if stage == "plot" else "Tables",
                labels={"name": plan.name},
            ),
            plan.outputs[1:],
        log:
            PIPELINE.path(f"results/logs/{stage}/{plan.name}.log"),
        conda:
            ENVS / f"{stage}.yaml"
        resources:
            runtime=lambda wildcards, attempt, plan=plan: needs.plan_minutes(plan, attempt),
            mem_mb=lambda wildcards, attempt, plan=plan: needs.plan_memory(PIPELINE, plan, attempt),
        params:
            caption=" ".join(plan.caption.split()),
        shell:
            '"$CATASTROPHES_PYTHON" "$CATASTROPHES_SCRIPTS/build.py"'
            " --plan {input.plan:q} --log {log:q}"


# A rule of its own, so that the table is there to read when the check fails.
rule verify:
    input:
        table=rules.table_verification.output,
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
        tables=[PIPELINE.plans[name].outputs[0] for name in SECTIONS if name in PIPELINE.plans],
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
