# What the paper and your studies share: from shards to extinction times, and on to exponents.


rule table_extinction_times:
    """The mean extinction time τ of each cell: simulated, with its error, and exact."""
    input:
        expand(rules.simulate.output, batch=batches("extinction_times")),
        plan=plan("extinction_times"),
    output:
        table("extinction_times"),
    log:
        f"{LOGS}/analyse/table_extinction_times.log",
    group:
        "tables"
    conda:
        ENVS / "analyse.yaml"
    resources:
        runtime=minutes,
        mem_mb=megabytes,
    params:
        builder="sweeps.tables:extinction_times",  # a function of the library
        caption=caption,
    shell:
        BUILD


use rule table_extinction_times as table_exponents with:
    """The exponent ν of τ ~ K^ν: fitted as in Figure 3D, and asymptotic."""
    input:
        rules.table_extinction_times.output,
        plan=plan("exponents"),
    output:
        table("exponents"),
    log:
        f"{LOGS}/analyse/table_exponents.log",
    params:
        builder="sweeps.exponents:exponents",


use rule table_extinction_times as table_extinction_curves with:
    """The exact τ between the simulated points, for drawing."""
    input:
        plan=plan("extinction_curves"),
    output:
        table("extinction_curves"),
    log:
        f"{LOGS}/analyse/table_extinction_curves.log",
    params:
        builder="sweeps.tables:extinction_curves",
