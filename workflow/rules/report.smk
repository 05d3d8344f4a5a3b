# The checks against theory and the published tables, the verdicts, and the page that gathers all.
# They follow the pooled tables, so most are local too: in a cluster's group they would wait for it.


use rule _job as table_verification with:
    """Simulated against exact values, with z-scores."""
    input:
        tables=wanted(
            "extinction_times",
            "extinction_risk",
            "averages",
            "cumulants_over_time",
            "cumulants_along_beta",
            "cumulants_along_alpha",
            "mean_over_time",
            "step_bias",
        ),
    output:
        table("verification", when=SIMULATES),
    log:
        f"{LOGS}/analyse/table_verification.log",
    localrule: True
    params:
        call=job("run.verification:verification"),


use rule _job as verify with:
    """Fail if simulation and theory disagree beyond chance; the table stays to be read."""
    input:
        table=rules.table_verification.output[0],
    output:
        result(f"{RESULTS}/verified.txt", None, when=SIMULATES),
    log:
        f"{LOGS}/analyse/verify.log",
    localrule: True
    params:
        call=job("run.verification:verify"),


use rule _job as table_claims with:
    """Each checkable claim of the paper: its verdict, the evidence and the criterion."""
    input:
        tables=wanted(
            "verification",
            "extinction_times",
            "exponents",
            "cumulants_along_beta",
            "stationary_distance",
        ),
    output:
        table("claims", when=config["figures"]),
    log:
        f"{LOGS}/analyse/table_claims.log",
    localrule: True
    params:
        call=job("paper.claims.verdicts:claims"),


use rule _table as table_run_times with:
    """The CPU seconds spent in each kernel."""
    input:
        manifests=manifests(name for name in RUN.batches if name.startswith("simulate/")),
    output:
        result(f"{RESULTS}/run_times.csv", "Tables", when=SIMULATES),
    log:
        f"{LOGS}/analyse/table_run_times.log",
    params:
        call=job("run.times:run_times"),


use rule _job as table_reproduction with:
    """How each table of the paper's own config compares with that in results/published/."""
    input:
        tables=[path for path in WANTED if Path(path).parent == Path(TABLES)],
    output:
        result(f"{RESULTS}/reproduction.csv", "Tables", when="run.published" in RUN.plans),
    log:
        f"{LOGS}/analyse/table_reproduction.log",
    localrule: True
    params:
        call=job("run.reproduction:compare_tables", published=planned("run.published")),


rule summarise:
    """The answers, the figures and provenance. Fails if a result was edited by hand."""
    input:
        shards("run.fits"),
        lambda wildcards: list(WANTED),
    output:
        page=in_report(f"{RESULTS}/summary.html", "Summary"),
        provenance=in_report(f"{RESULTS}/provenance.csv", "Tables"),
        answers=f"{RESULTS}/answers.txt",
    log:
        f"{LOGS}/analyse/summarise.log",
    localrule: True
    conda:
        f"{ENVS}/analyse.yaml"
    params:
        fingerprint=lambda wildcards: fingerprint(),  # the page shows the whole config and commit
        outdated_at=summary_outdated_at,
        plan=summary_plan,
        script=entry_point("summarise.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.plan:q} {params.fingerprint} -i {input:q} -o {output:q}"
        " --log {log:q}"


onsuccess:
    remove_markers()
    if answers := closing_lines():
        logger.info(answers)
