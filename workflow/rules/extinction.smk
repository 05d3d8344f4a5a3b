# What the paper and your studies share: from shards to extinction times, and on to exponents.


rule table_extinction_times:
    """The mean extinction time τ of each cell: simulated, with its error, and exact."""
    input:
        manifests("extinction_times", rules.simulate),
    output:
        table("extinction_times"),
    log:
        f"{LOGS}/analyse/table_extinction_times.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("extinction_times"),
    params:
        config=keys(*GRID, "trials", of=ALL_STUDIES),
        plan=plan("extinction_times"),
        code=code("sweeps.tables:extinction_times"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_exponents:
    """The exponent ν of τ ~ K^ν: fitted as in Figure 3D, and asymptotic."""
    input:
        rules.table_extinction_times.output,
    output:
        table("exponents"),
    log:
        f"{LOGS}/analyse/table_exponents.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("exponents"),
    params:
        config=keys("fit_points", of=ALL_STUDIES),
        plan=plan("exponents"),
        code=code("sweeps.exponents:exponents"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_extinction_curves:
    """The exact τ between the simulated points, for drawing."""
    output:
        table("extinction_curves"),
    log:
        f"{LOGS}/analyse/table_extinction_curves.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("extinction_curves"),
    params:
        config=keys(*GRID, of=ALL_STUDIES),
        plan=plan("extinction_curves"),
        code=code("sweeps.tables:extinction_curves"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


EXTINCTION = wanted(
    rules.table_extinction_times.output,
    rules.table_exponents.output,
    rules.table_extinction_curves.output,
)
