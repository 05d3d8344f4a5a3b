# From your counts to a risk. Each series' posterior is a shard, kept as the simulations' are.


use rule simulate as fit with:
    """Fit a batch's missing or damaged series, and list them all in its manifest."""
    input:
        plan=plan("fit.{batch}"),
    output:
        f"{RESULTS}/batches/fit/{{batch}}.json",
    log:
        f"{LOGS}/fit/{{batch}}.log",
    conda:
        ENVS / "fit.yaml"


use rule table_extinction_times as table_fit_models with:
    """The probability of each model, and each fit's status."""
    input:
        expand(rules.fit.output, batch=batches("fit_models")),
        plan=plan("fit_models"),
    output:
        table("fit_models"),
    log:
        f"{LOGS}/fit/table_fit_models.log",
    conda:
        ENVS / "fit.yaml"
    params:
        builder="fits.tables:models",


use rule table_fit_models as table_fit_parameters with:
    """Each model's parameters, with 95% intervals."""
    input:
        expand(rules.fit.output, batch=batches("fit_parameters")),
        plan=plan("fit_parameters"),
    output:
        table("fit_parameters"),
    log:
        f"{LOGS}/fit/table_fit_parameters.log",
    params:
        builder="fits.tables:parameters",


use rule table_fit_models as table_fit_history with:
    """The true size at each count, catastrophes, bad counts and residuals."""
    input:
        expand(rules.fit.output, batch=batches("fit_history")),
        plan=plan("fit_history"),
    output:
        table("fit_history"),
    log:
        f"{LOGS}/fit/table_fit_history.log",
    params:
        builder="fits.tables:history",


use rule table_fit_models as table_fit_risk with:
    """The risk by each horizon, with its 95% interval, beside the last count."""
    input:
        expand(rules.fit.output, batch=batches("fit_risk")),
        plan=plan("fit_risk"),
    output:
        table("fit_risk"),
    log:
        f"{LOGS}/fit/table_fit_risk.log",
    params:
        builder="fits.tables:risk",


use rule table_fit_models as table_fit_what_if with:
    """Each action's risk, and its gain over doing nothing, with 95% intervals."""
    input:
        expand(rules.fit.output, batch=batches("fit_what_if")),
        plan=plan("fit_what_if"),
    output:
        table("fit_what_if"),
    log:
        f"{LOGS}/fit/table_fit_what_if.log",
    params:
        builder="fits.tables:what_if",


use rule table_fit_models as table_fit_decline with:
    """The past and the projected change in size, by Red List criterion A."""
    input:
        expand(rules.fit.output, batch=batches("fit_decline")),
        plan=plan("fit_decline"),
    output:
        table("fit_decline"),
    log:
        f"{LOGS}/fit/table_fit_decline.log",
    params:
        builder="fits.tables:decline",


use rule table_fit_models as table_fit_red_list with:
    """The fitted risks by Red List criterion E, with each category's probability."""
    input:
        expand(rules.fit.output, batch=batches("fit_red_list")),
        plan=plan("fit_red_list"),
    output:
        table("fit_red_list"),
    log:
        f"{LOGS}/fit/table_fit_red_list.log",
    params:
        builder="fits.tables:red_list",


use rule table_fit_models as table_fit_forecast with:
    """The forecasts and risk curves of the fits' figures."""
    input:
        expand(rules.fit.output, batch=batches("fit_forecast")),
        plan=plan("fit_forecast"),
    output:
        table("fit_forecast"),
    log:
        f"{LOGS}/fit/table_fit_forecast.log",
    params:
        builder="fits.tables:forecast",


use rule table_fit_models as table_fit_densities with:
    """The posteriors and priors of the fits' figures."""
    input:
        expand(rules.fit.output, batch=batches("fit_densities")),
        plan=plan("fit_densities"),
    output:
        table("fit_densities"),
    log:
        f"{LOGS}/fit/table_fit_densities.log",
    params:
        builder="fits.tables:densities",


use rule plot_figure1 as plot_fit with:
    """One series in full, its actions compared, or all the series of a fit at a glance."""
    input:
        rules.table_fit_models.output,
        rules.table_fit_history.output,
        rules.table_fit_risk.output,
        rules.table_fit_forecast.output,
        rules.table_fit_densities.output,
        wanted(rules.table_fit_what_if.output),
        plan=plan("fit_{name}"),
    output:
        figure("fit_{name}"),
    log:
        f"{LOGS}/plot/plot_fit_{{name}}.log",
    params:
        builder="fits.figures.series:figure",


FITS = wanted(
    rules.table_fit_models.output,
    rules.table_fit_parameters.output,
    rules.table_fit_history.output,
    rules.table_fit_risk.output,
    rules.table_fit_what_if.output,
    rules.table_fit_decline.output,
    rules.table_fit_red_list.output,
    rules.table_fit_forecast.output,
    rules.table_fit_densities.output,
    expand(rules.plot_fit.output, name=named("fit_")),
)
