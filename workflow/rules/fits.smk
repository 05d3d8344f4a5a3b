# From your counts to a risk. Each series' posterior is a shard, kept as the simulations' are.


rule fit:
    """Fit a batch's missing or damaged series, and list them all in its manifest."""
    output:
        f"{RESULTS}/batches/fit/{{batch}}.json",
    log:
        f"{LOGS}/fit/{{batch}}.log",
    priority: longest_first("fit.{batch}")
    group:
        "shards"
    conda:
        "../../envs/fit.yaml"
    resources:
        **predicted("fit.{batch}"),
    params:
        config=keys("seed"),
        plan=plan("fit.{batch}"),  # the batch's series, each with its counts, models and priors
        incomplete_at=incomplete_at("fit.{batch}"),
        worker="fits.shards",  # a shard's path holds a digest of the code that it comes from
        script=entry_point("compute.py"),
        forced_by=forced_by,
    shell:
        "{params.script:q} {params.worker} {params.plan:q} -o {output:q} --log {log:q}"
        " --incomplete-at={params.incomplete_at} --forced-by={params.forced_by}"


rule table_fit_models:
    """The probability of each model, and each fit's status."""
    input:
        manifests("fit_models", rules.fit),
    output:
        table("fit_models"),
    log:
        f"{LOGS}/fit/table_fit_models.log",
    group:
        "tables"
    conda:
        "../../envs/fit.yaml"
    resources:
        **predicted("fit_models"),
    params:
        config=keys("models", of=YOUR_FITS),
        plan=plan("fit_models"),
        code=code("fits.tables:models"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_fit_parameters:
    """Each model's parameters, with 95% intervals."""
    input:
        manifests("fit_parameters", rules.fit),
    output:
        table("fit_parameters"),
    log:
        f"{LOGS}/fit/table_fit_parameters.log",
    group:
        "tables"
    conda:
        "../../envs/fit.yaml"
    resources:
        **predicted("fit_parameters"),
    params:
        config=keys("priors", of=YOUR_FITS),
        plan=plan("fit_parameters"),
        code=code("fits.tables:parameters"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_fit_history:
    """The true size at each count, catastrophes, bad counts and residuals."""
    input:
        manifests("fit_history", rules.fit),
    output:
        table("fit_history"),
    log:
        f"{LOGS}/fit/table_fit_history.log",
    group:
        "tables"
    conda:
        "../../envs/fit.yaml"
    resources:
        **predicted("fit_history"),
    params:
        config=keys("counts", of=YOUR_FITS),
        plan=plan("fit_history"),
        code=code("fits.tables:history"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_fit_risk:
    """The risk by each horizon, with its 95% interval, beside the last count."""
    input:
        manifests("fit_risk", rules.fit),
    output:
        table("fit_risk"),
    log:
        f"{LOGS}/fit/table_fit_risk.log",
    group:
        "tables"
    conda:
        "../../envs/fit.yaml"
    resources:
        **predicted("fit_risk"),
    params:
        config=keys("threshold", "horizons", of=YOUR_FITS),
        plan=plan("fit_risk"),
        code=code("fits.tables:risk"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_fit_what_if:
    """Each action's risk, and its gain over doing nothing, with 95% intervals."""
    input:
        manifests("fit_what_if", rules.fit),
    output:
        table("fit_what_if"),
    log:
        f"{LOGS}/fit/table_fit_what_if.log",
    group:
        "tables"
    conda:
        "../../envs/fit.yaml"
    resources:
        **predicted("fit_what_if"),
    params:
        config=keys("threshold", "horizons", "what_if", of=YOUR_FITS),
        plan=plan("fit_what_if"),
        code=code("fits.tables:what_if"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_fit_decline:
    """The past and the projected change in size, by Red List criterion A."""
    input:
        manifests("fit_decline", rules.fit),
    output:
        table("fit_decline"),
    log:
        f"{LOGS}/fit/table_fit_decline.log",
    group:
        "tables"
    conda:
        "../../envs/fit.yaml"
    resources:
        **predicted("fit_decline"),
    params:
        config=keys("generation_time", of=YOUR_FITS),
        plan=plan("fit_decline"),
        code=code("fits.tables:decline"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_fit_red_list:
    """The fitted risks by Red List criterion E, with each category's probability."""
    input:
        manifests("fit_red_list", rules.fit),
    output:
        table("fit_red_list"),
    log:
        f"{LOGS}/fit/table_fit_red_list.log",
    group:
        "tables"
    conda:
        "../../envs/fit.yaml"
    resources:
        **predicted("fit_red_list"),
    params:
        config=keys("threshold", "generation_time", of=YOUR_FITS),
        plan=plan("fit_red_list"),
        code=code("fits.tables:red_list"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_fit_forecast:
    """The forecasts and risk curves of the fits' figures."""
    input:
        manifests("fit_forecast", rules.fit),
    output:
        table("fit_forecast"),
    log:
        f"{LOGS}/fit/table_fit_forecast.log",
    group:
        "tables"
    conda:
        "../../envs/fit.yaml"
    resources:
        **predicted("fit_forecast"),
    params:
        config=keys("threshold", "horizons", "draw", of=YOUR_FITS),
        plan=plan("fit_forecast"),
        code=code("fits.tables:forecast"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_fit_densities:
    """The posteriors and priors of the fits' figures."""
    input:
        manifests("fit_densities", rules.fit),
    output:
        table("fit_densities"),
    log:
        f"{LOGS}/fit/table_fit_densities.log",
    group:
        "tables"
    conda:
        "../../envs/fit.yaml"
    resources:
        **predicted("fit_densities"),
    params:
        config=keys("priors", "draw", of=YOUR_FITS),
        plan=plan("fit_densities"),
        code=code("fits.tables:densities"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule plot_fit:
    """One series in full, its actions compared, or all the series of a fit at a glance."""
    input:
        rules.table_fit_models.output,
        rules.table_fit_history.output,
        rules.table_fit_risk.output,
        rules.table_fit_forecast.output,
        rules.table_fit_densities.output,
        wanted(rules.table_fit_what_if.output),
    output:
        figure("fit_{name}"),
    log:
        f"{LOGS}/plot/plot_fit_{{name}}.log",
    group:
        "figures"
    conda:
        "../../envs/plot.yaml"
    resources:
        **predicted("fit_{name}"),
    params:
        plan=plan("fit_{name}"),
        code=code("fits.figures.series:figure"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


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
