# Each of these joins the studies' own tables of one name. They take no time, so they run locally.


use rule _job as table_extinction_times with:
    """The mean extinction time τ of each cell: simulated, with its error, and exact."""
    input:
        tables=each_studys("extinction_times"),
    output:
        table("extinction_times", when=each_studys("extinction_times")),
    log:
        f"{LOGS}/analyse/table_extinction_times.log",
    localrule: True
    params:
        call=job("report.pooling:pooled"),


use rule _job as table_exponents with:
    """The exponent ν of τ ~ K^ν: fitted as in Figure 3D, and asymptotic."""
    input:
        rules.table_extinction_times.output,  # so that the two never disagree
        tables=each_studys("exponents"),
    output:
        table("exponents", when=each_studys("exponents")),
    log:
        f"{LOGS}/analyse/table_exponents.log",
    localrule: True
    params:
        call=job("report.pooling:pooled"),


use rule _job as table_extinction_curves with:
    """The exact τ between the simulated points, for drawing."""
    input:
        tables=each_studys("extinction_curves"),
    output:
        table("extinction_curves", when=each_studys("extinction_curves")),
    log:
        f"{LOGS}/analyse/table_extinction_curves.log",
    localrule: True
    params:
        call=job("report.pooling:pooled"),


use rule _job as table_extinction_risk with:
    """The risk of extinction by each horizon, and the median time."""
    input:
        tables=each_studys("extinction_risk"),
    output:
        table("extinction_risk", when=each_studys("extinction_risk")),
    log:
        f"{LOGS}/analyse/table_extinction_risk.log",
    localrule: True
    params:
        call=job("report.pooling:pooled"),


use rule _job as table_risk_over_time with:
    """The risk curves of the studies' figures."""
    input:
        tables=each_studys("risk_over_time"),
    output:
        table("risk_over_time", when=each_studys("risk_over_time")),
    log:
        f"{LOGS}/analyse/table_risk_over_time.log",
    localrule: True
    params:
        call=job("report.pooling:pooled"),


use rule _job as table_minimum_viable_K with:
    """The smallest carrying capacity that meets each target."""
    input:
        tables=each_studys("minimum_viable_K"),
    output:
        table("minimum_viable_K", when=each_studys("minimum_viable_K")),
    log:
        f"{LOGS}/analyse/table_minimum_viable_K.log",
    localrule: True
    params:
        call=job("report.pooling:pooled", results_from="criterion"),


use rule _job as table_maximum_harvest with:
    """The largest harvest, or the smallest release, that meets the target risk."""
    input:
        tables=each_studys("maximum_harvest"),
    output:
        table("maximum_harvest", when=each_studys("maximum_harvest")),
    log:
        f"{LOGS}/analyse/table_maximum_harvest.log",
    localrule: True
    params:
        call=job("report.pooling:pooled", results_from="target"),


use rule _job as table_elasticities with:
    """The elasticity of the mean extinction time to each parameter."""
    input:
        tables=each_studys("elasticities"),
    output:
        table("elasticities", when=each_studys("elasticities")),
    log:
        f"{LOGS}/analyse/table_elasticities.log",
    localrule: True
    params:
        call=job("report.pooling:pooled", results_from="parameter"),


use rule _job as table_risk_elasticities with:
    """The elasticity of the risk by each horizon to each parameter."""
    input:
        tables=each_studys("risk_elasticities"),
    output:
        table("risk_elasticities", when=each_studys("risk_elasticities")),
    log:
        f"{LOGS}/analyse/table_risk_elasticities.log",
    localrule: True
    params:
        call=job("report.pooling:pooled", results_from="horizon"),


use rule _job as table_threats with:
    """The risk with each threat removed."""
    input:
        tables=each_studys("threats"),
    output:
        table("threats", when=each_studys("threats")),
    log:
        f"{LOGS}/analyse/table_threats.log",
    localrule: True
    params:
        call=job("report.pooling:pooled", results_from="horizon"),


use rule _job as table_red_list with:
    """The risks by Red List criterion E."""
    input:
        tables=each_studys("red_list"),
    output:
        table("red_list", when=each_studys("red_list")),
    log:
        f"{LOGS}/analyse/table_red_list.log",
    localrule: True
    params:
        call=job("report.pooling:pooled", results_from="generation_time"),


use rule _job as table_averages with:
    """Each average over the time alive, of the studies of equations."""
    input:
        tables=each_studys("averages"),
    output:
        table("averages", when=each_studys("averages")),
    log:
        f"{LOGS}/analyse/table_averages.log",
    localrule: True
    params:
        call=job("report.pooling:pooled"),


use rule _job as table_optima with:
    """The best value of each parameter that is optimised."""
    input:
        tables=each_studys("optima"),
    output:
        table("optima", when=each_studys("optima")),
    log:
        f"{LOGS}/analyse/table_optima.log",
    localrule: True
    params:
        call=job("report.pooling:pooled"),
