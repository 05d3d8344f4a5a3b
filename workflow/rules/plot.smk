for plan in PIPELINE.figures.values():

    rule:
        name:
            f"plot_{plan.name}"
        input:
            plan=plan.path,
            tables=list(plan.tables.values()),
        output:
            png=report(
                plan.outputs[0],
                caption=str(CAPTIONS / f"{plan.settings['figure']}.rst"),
                category="Your studies" if "study" in plan.settings else "Figures",
                labels={"figure": plan.settings.get("study", plan.name)},
            ),
            pdf=plan.outputs[1],
        log:
            PIPELINE.path(f"results/logs/plot/{plan.name}.log"),
        conda:
            ENVS / "plot.yaml"
        resources:
            runtime=lambda wildcards, attempt, plan=plan: needs.plan_minutes(plan, attempt),
            mem_mb=lambda wildcards, attempt, plan=plan: needs.plan_memory(PIPELINE, plan, attempt),
        shell:
            '"$CATASTROPHES_PYTHON" "$CATASTROPHES_SCRIPTS/plot.py"'
            " --plan {input.plan:q} --log {log:q}"
