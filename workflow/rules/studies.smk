# What a study of your own adds to its extinction times.


use rule table_extinction_times as table_extinction_risk with:
    """The risk of extinction by each horizon, and the median time."""
    input:
        expand(rules.simulate.output, batch=batches("extinction_risk")),
        plan=plan("extinction_risk"),
    output:
        table("extinction_risk"),
    log:
        f"{LOGS}/analyse/table_extinction_risk.log",
    params:
        builder="studies.risks:extinction_risk",


use rule table_extinction_times as table_risk_over_time with:
    """The risk curves of the studies' figures."""
    input:
        expand(rules.simulate.output, batch=batches("risk_over_time")),
        plan=plan("risk_over_time"),
    output:
        table("risk_over_time"),
    log:
        f"{LOGS}/analyse/table_risk_over_time.log",
    params:
        builder="studies.risks:risk_over_time",


use rule table_extinction_times as table_minimum_viable_K with:
    """The smallest carrying capacity that meets each target."""
    input:
        expand(rules.simulate.output, batch=batches("minimum_viable_K")),
        plan=plan("minimum_viable_K"),
    output:
        table("minimum_viable_K"),
    log:
        f"{LOGS}/analyse/table_minimum_viable_K.log",
    params:
        builder="studies.remedies:minimum_viable_K",


use rule table_extinction_times as table_maximum_harvest with:
    """The largest harvest, or the smallest release, that meets the target risk."""
    input:
        plan=plan("maximum_harvest"),
    output:
        table("maximum_harvest"),
    log:
        f"{LOGS}/analyse/table_maximum_harvest.log",
    params:
        builder="studies.remedies:maximum_harvest",


use rule table_extinction_times as table_elasticities with:
    """The elasticity of the mean extinction time to each parameter."""
    input:
        plan=plan("elasticities"),
    output:
        table("elasticities"),
    log:
        f"{LOGS}/analyse/table_elasticities.log",
    params:
        builder="studies.remedies:elasticities",


use rule table_extinction_times as table_risk_elasticities with:
    """The elasticity of the risk by each horizon to each parameter."""
    input:
        plan=plan("risk_elasticities"),
    output:
        table("risk_elasticities"),
    log:
        f"{LOGS}/analyse/table_risk_elasticities.log",
    params:
        builder="studies.remedies:risk_elasticities",


use rule table_extinction_times as table_threats with:
    """The risk with each threat removed."""
    input:
        plan=plan("threats"),
    output:
        table("threats"),
    log:
        f"{LOGS}/analyse/table_threats.log",
    params:
        builder="studies.remedies:threats",


use rule table_extinction_times as table_red_list with:
    """The risks by Red List criterion E."""
    input:
        plan=plan("red_list"),
    output:
        table("red_list"),
    log:
        f"{LOGS}/analyse/table_red_list.log",
    params:
        builder="studies.remedies:red_list",


use rule plot_figure1 as plot_study with:
    """One study's risks, extinction times and elasticities."""
    input:
        rules.table_extinction_times.output,
        rules.table_extinction_curves.output,
        rules.table_extinction_risk.output,
        rules.table_risk_over_time.output,
        rules.table_risk_elasticities.output,
        wanted(rules.table_maximum_harvest.output),
        plan=plan("study_{study}"),
    output:
        figure("study_{study}"),
    log:
        f"{LOGS}/plot/plot_study_{{study}}.log",
    params:
        builder="studies.figure:study",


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
