# What a study of your own adds to its extinction times.


rule table_extinction_risk:
    """The risk of extinction by each horizon, and the median time."""
    input:
        manifests("extinction_risk", rules.simulate),
    output:
        table("extinction_risk"),
    log:
        f"{LOGS}/analyse/table_extinction_risk.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("extinction_risk"),
    params:
        config=keys(*GRID, "horizons", "trials", of=YOUR_STUDIES),
        plan=plan("extinction_risk"),
        code=code("studies.risks:extinction_risk"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_risk_over_time:
    """The risk curves of the studies' figures."""
    input:
        manifests("risk_over_time", rules.simulate),
    output:
        table("risk_over_time"),
    log:
        f"{LOGS}/analyse/table_risk_over_time.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("risk_over_time"),
    params:
        config=keys(*GRID, "horizons", "trials", of=YOUR_STUDIES),
        plan=plan("risk_over_time"),
        code=code("studies.risks:risk_over_time"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_minimum_viable_K:
    """The smallest carrying capacity that meets each target."""
    input:
        manifests("minimum_viable_K", rules.simulate),
    output:
        table("minimum_viable_K"),
    log:
        f"{LOGS}/analyse/table_minimum_viable_K.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("minimum_viable_K"),
    params:
        config=keys(*GRID, "horizons", "trials", "target_risk", "target_time", of=YOUR_STUDIES),
        plan=plan("minimum_viable_K"),
        code=code("studies.remedies:minimum_viable_K"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_maximum_harvest:
    """The largest harvest, or the smallest release, that meets the target risk."""
    output:
        table("maximum_harvest"),
    log:
        f"{LOGS}/analyse/table_maximum_harvest.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("maximum_harvest"),
    params:
        config=keys(*GRID, "horizons", "target_risk", of=YOUR_STUDIES),
        plan=plan("maximum_harvest"),
        code=code("studies.remedies:maximum_harvest"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_elasticities:
    """The elasticity of the mean extinction time to each parameter."""
    output:
        table("elasticities"),
    log:
        f"{LOGS}/analyse/table_elasticities.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("elasticities"),
    params:
        config=keys(*GRID, of=YOUR_STUDIES),
        plan=plan("elasticities"),
        code=code("studies.remedies:elasticities"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_risk_elasticities:
    """The elasticity of the risk by each horizon to each parameter."""
    output:
        table("risk_elasticities"),
    log:
        f"{LOGS}/analyse/table_risk_elasticities.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("risk_elasticities"),
    params:
        config=keys(*GRID, "horizons", of=YOUR_STUDIES),
        plan=plan("risk_elasticities"),
        code=code("studies.remedies:risk_elasticities"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_threats:
    """The risk with each threat removed."""
    output:
        table("threats"),
    log:
        f"{LOGS}/analyse/table_threats.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("threats"),
    params:
        config=keys(*GRID, "horizons", of=YOUR_STUDIES),
        plan=plan("threats"),
        code=code("studies.remedies:threats"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_red_list:
    """The risks by Red List criterion E."""
    output:
        table("red_list"),
    log:
        f"{LOGS}/analyse/table_red_list.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("red_list"),
    params:
        config=keys(*GRID, "generation_time", of=YOUR_STUDIES),
        plan=plan("red_list"),
        code=code("studies.remedies:red_list"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule plot_study:
    """One study's risks, extinction times and elasticities."""
    input:
        rules.table_extinction_times.output,
        rules.table_extinction_curves.output,
        rules.table_extinction_risk.output,
        rules.table_risk_over_time.output,
        rules.table_risk_elasticities.output,
        wanted(rules.table_maximum_harvest.output),
    output:
        figure("study_{study}"),
    log:
        f"{LOGS}/plot/plot_study_{{study}}.log",
    group:
        "figures"
    conda:
        "../../envs/plot.yaml"
    resources:
        **predicted("study_{study}"),
    params:
        plan=plan("study_{study}"),
        code=code("studies.figure:study"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


STUDIES = wanted(
    rules.table_extinction_risk.output,
    rules.table_risk_over_time.output,
    rules.table_minimum_viable_K.output,
    rules.table_maximum_harvest.output,
    rules.table_elasticities.output,
    rules.table_risk_elasticities.output,
    rules.table_threats.output,
    rules.table_red_list.output,
    expand(rules.plot_study.output, study=named("study_")),
)
