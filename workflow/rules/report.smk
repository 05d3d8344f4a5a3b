# The check against theory, the verdicts, and the page that gathers everything.


use rule table_extinction_times as table_verification with:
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
        plan=plan("verification"),
    output:
        table("verification"),
    log:
        f"{LOGS}/analyse/table_verification.log",
    params:
        builder="run.verification:verification",


rule verify:
    """Fail if simulation and theory disagree beyond chance; the table stays to be read."""
    input:
        rules.table_verification.output,
        plan=plan("verified"),
    output:
        f"{RESULTS}/verified.txt",
    log:
        f"{LOGS}/analyse/verify.log",
    localrule: True
    conda:
        ENVS / "analyse.yaml"
    params:
        builder="run.verification:verify",
        caption=caption,
    shell:
        BUILD


use rule table_extinction_times as table_claims with:
    """Each checkable claim of the paper: its verdict, the evidence and the criterion."""
    input:
        wanted(
            rules.table_verification.output,
            rules.table_extinction_times.output,
            rules.table_exponents.output,
            rules.table_cumulants_along_beta.output,
            rules.table_stationary_distance.output,
        ),
        plan=plan("claims"),
    output:
        table("claims"),
    log:
        f"{LOGS}/analyse/table_claims.log",
    params:
        builder="paper.claims.verdicts:claims",


use rule table_extinction_times as table_run_times with:
    """The CPU seconds spent in each kernel."""
    input:
        expand(rules.simulate.output, batch=batches("run_times")),
        plan=plan("run_times"),
    output:
        reported(f"{RESULTS}/run_times.csv", "Tables"),
    log:
        f"{LOGS}/analyse/table_run_times.log",
    params:
        builder="run.times:run_times",


use rule verify as summarise with:
    """The answers, the figures, the check against theory, and provenance."""
    input:
        wanted(
            rules.table_extinction_times.output,
            rules.table_exponents.output,
            rules.table_extinction_curves.output,
            rules.table_ordering_map.output,
            rules.table_claims.output,
            rules.table_run_times.output,
            rules.verify.output,
        ),
        PAPER,
        STUDIES,
        FITS,
        plan=plan("summary"),
    output:
        reported(f"{RESULTS}/summary.html", "Summary"),
        reported(f"{RESULTS}/provenance.csv", "Tables"),
        f"{RESULTS}/answers.txt",
    log:
        f"{LOGS}/analyse/summarise.log",
    localrule: True
    params:
        builder="run.summary:summarise",


rule prune:
    """Delete the shards that the config no longer uses."""
    log:
        f"{LOGS}/prune.log",
    localrule: True
    run:
        print(housekeeping.prune(RUN))


onsuccess:
    for path in housekeeping.retire(RUN):
        logger.warning(f"Removed {path}: the config no longer asks for it.")
    if answers := RUN.answers():
        logger.info(answers)
