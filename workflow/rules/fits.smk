# From your counts to a risk, in two stages. `fit` finds each series' posterior, and `answer` puts
# your questions to it. Both keep a shard for each series, as the simulations do. So a new threshold
# refits nothing, and a changed series redoes only itself. The tables only join the answers.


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


rule answer:
    """Simulate the futures of a batch's series, and read the risks, gains and declines from them."""
    input:
        manifests("answer.{batch}", rules.fit),
    output:
        f"{RESULTS}/batches/answer/{{batch}}.json",
    log:
        f"{LOGS}/answer/{{batch}}.log",
    priority: longest_first("answer.{batch}")
    group:
        "answers"
    conda:
        "../../envs/fit.yaml"
    resources:
        **predicted("answer.{batch}"),
    params:
        config=own_keys("threshold", "horizons", "generation_time", "what_if", "draw"),
        plan=plan("answer.{batch}"),  # for each series, its posterior and the questions
        incomplete_at=incomplete_at("answer.{batch}"),
        worker="fits.answer_shards",
        script=entry_point("compute.py"),
        forced_by=forced_by,
    shell:
        "{params.script:q} {params.worker} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"
        " --incomplete-at={params.incomplete_at} --forced-by={params.forced_by}"


rule table_fit_models:
    """The probability of each model, and each fit's status."""
    input:
        manifests("fit_models", rules.answer),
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
        manifests("fit_parameters", rules.answer),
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
        manifests("fit_history", rules.answer),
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
        manifests("fit_risk", rules.answer),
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
        manifests("fit_what_if", rules.answer),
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
        manifests("fit_decline", rules.answer),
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


rule table_fit_trajectory:
    """The true size over criterion A's period, also before the first count."""
    input:
        manifests("fit_trajectory", rules.answer),
    output:
        table("fit_trajectory"),
    log:
        f"{LOGS}/fit/table_fit_trajectory.log",
    group:
        "tables"
    conda:
        "../../envs/fit.yaml"
    resources:
        **predicted("fit_trajectory"),
    params:
        config=keys("generation_time", of=YOUR_FITS),
        plan=plan("fit_trajectory"),
        code=code("fits.tables:trajectory"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_fit_red_list:
    """The fitted risks by Red List criterion E, with each category's probability."""
    input:
        manifests("fit_red_list", rules.answer),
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
        manifests("fit_forecast", rules.answer),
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
        manifests("fit_densities", rules.answer),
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
        manifests("fit_{name}", rules.answer),
    output:
        figure("fit_{name}"),
    log:
        f"{LOGS}/plot/plot_fit_{{name}}.log",
    priority: 1  # it takes longer than all the tables, which can run beside it
    group:
        "figures"
    conda:
        "../../envs/plot.yaml"
    resources:
        **predicted("fit_{name}"),
    params:
        plan=plan("fit_{name}"),
        code=code("fits.figures.drawing:figure"),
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
    rules.table_fit_trajectory.output,
    rules.table_fit_red_list.output,
    rules.table_fit_forecast.output,
    rules.table_fit_densities.output,
    expand(rules.plot_fit.output, name=named("fit_")),
)
