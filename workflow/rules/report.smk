# The checks against theory and the published tables, the verdicts, and the page that gathers all.


rule table_verification:
    """Simulated against exact values, with z-scores."""
    input:
        wanted(
            rules.table_extinction_times.output,
            rules.table_extinction_risk.output,
            rules.table_cumulants_over_time.output,
            rules.table_cumulants_along_beta.output,
            rules.table_cumulants_along_alpha.output,
            rules.table_mean_over_time.output,
            rules.table_step_bias.output,
        ),
    output:
        table("verification"),
    log:
        f"{LOGS}/analyse/table_verification.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("verification"),
    params:
        plan=plan("verification"),
        code=code("run.verification:verification"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule verify:
    """Fail if simulation and theory disagree beyond chance; the table stays to be read."""
    input:
        rules.table_verification.output,
    output:
        f"{RESULTS}/verified.txt",
    log:
        f"{LOGS}/analyse/verify.log",
    localrule: True
    conda:
        "../../envs/analyse.yaml"
    params:
        plan=plan("verified"),
        code=code("run.verification:verify"),
        script=entry_point("build.py"),
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_claims:
    """Each checkable claim of the paper: its verdict, the evidence and the criterion."""
    input:
        wanted(
            rules.table_verification.output,
            rules.table_extinction_times.output,
            rules.table_exponents.output,
            rules.table_cumulants_along_beta.output,
            rules.table_stationary_distance.output,
        ),
    output:
        table("claims"),
    log:
        f"{LOGS}/analyse/table_claims.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("claims"),
    params:
        plan=plan("claims"),
        code=code("paper.claims.verdicts:claims"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_run_times:
    """The CPU seconds spent in each kernel."""
    input:
        manifests("run_times", rules.simulate),
    output:
        reported(f"{RESULTS}/run_times.csv", "Tables"),
    log:
        f"{LOGS}/analyse/table_run_times.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("run_times"),
    params:
        plan=plan("run_times"),
        code=code("run.times:run_times"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_reproduction:
    """How each table of the paper's own config compares with that in results/published/."""
    input:
        EXTINCTION,
        PAPER_TABLES,
        rules.table_verification.output,
        rules.table_claims.output,
    output:
        reported(f"{RESULTS}/reproduction.csv", "Tables"),
    log:
        f"{LOGS}/analyse/table_reproduction.log",
    localrule: True
    conda:
        "../../envs/analyse.yaml"
    params:
        plan=plan("reproduction"),
        code=code("run.reproduction:compare_tables"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


CHECKS = wanted(
    rules.table_verification.output,
    rules.verify.output,
    rules.table_claims.output,
    rules.table_run_times.output,
    rules.table_reproduction.output,
)
RESULTS_WANTED = EXTINCTION + PAPER_TABLES + PAPER_FIGURES + STUDIES + FITS + CHECKS


rule summarise:
    """The answers, the figures and provenance. Fails if the results do not belong together."""
    input:
        manifests("summary", rules.answer),
        RESULTS_WANTED,
    output:
        page=reported(f"{RESULTS}/summary.html", "Summary"),
        provenance=reported(f"{RESULTS}/provenance.csv", "Tables"),
        answers=f"{RESULTS}/answers.txt",
        recheck=recheck(),
    log:
        f"{LOGS}/analyse/summarise.log",
    localrule: True
    conda:
        "../../envs/analyse.yaml"
    params:
        plan=plan("summary"),  # the whole config
        code=code("run.summary:summarise"),
        script=entry_point("summarise.py"),
        run=lambda wildcards, output: RUN.store(),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} --run {params.run:q} -i {input:q}"
        " -o {output.page:q} {output.provenance:q} {output.answers:q} --log {log:q}"


onsuccess:
    remove_markers()
    if answers := closing_lines(RUN):
        logger.info(answers)
