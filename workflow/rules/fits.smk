# From your counts to a risk, in two stages. `fit` finds each series' posterior, and `answer` puts
# your questions to it. Both keep a shard for each series, as the simulations do. So a new threshold
# refits nothing, and a changed series redoes only itself. The tables only join the answers.


rule fit:
    """Fit a batch's missing or damaged series, and list them all in its manifest."""
    input:
        epoch_file,
    output:
        f"{RESULTS}/batches/fit/{{batch}}.json",
    log:
        f"{LOGS}/fit/{{batch}}.log",
    priority: longest_first(computing("fit/{batch}"), ahead=BATCHES)
    group:
        "shards"
    conda:
        f"{ENVS}/fit.yaml"
    resources:
        **predicted(computing("fit/{batch}")),
    params:
        batch="fit/{batch}",
        settings=of_batch("fit/{batch}", "keys"),
        series=of_batch("fit/{batch}", "path"),
        incomplete_at=of_batch("fit/{batch}", "incomplete_at"),
        script=entry_point("compute.py"),
        afresh=afresh,
    shell:
        "{params.script:q} fits.shards {params.series:q} {params.batch:q} -o {output:q}"
        " --log {log:q} --keys {params.settings:q}"
        " --incomplete-at={params.incomplete_at} --afresh {params.afresh:q}"


rule answer:
    """Simulate the futures of a batch's series, and read the risks, gains and declines from them."""
    input:
        lambda wildcards: manifests(RUN.batches[f"answer/{wildcards.batch}"].needs),
    output:
        f"{RESULTS}/batches/answer/{{batch}}.json",
    log:
        f"{LOGS}/answer/{{batch}}.log",
    priority: longest_first(computing("answer/{batch}"), ahead=BATCHES)
    group:
        "answers"
    conda:
        f"{ENVS}/fit.yaml"
    resources:
        **predicted(computing("answer/{batch}")),
    params:
        batch="answer/{batch}",
        settings=of_batch("answer/{batch}", "keys"),
        series=of_batch("answer/{batch}", "path"),
        incomplete_at=of_batch("answer/{batch}", "incomplete_at"),
        script=entry_point("compute.py"),
        afresh=afresh,
    shell:
        "{params.script:q} fits.answer_shards {params.series:q} {params.batch:q} -o {output:q}"
        " --log {log:q} --keys {params.settings:q}"
        " --incomplete-at={params.incomplete_at} --afresh {params.afresh:q}"


use rule _table as table_fit_models with:
    """The probability of each model, and each fit's status."""
    input:
        shards("run.fits"),
    output:
        table("fit_models", when=FITS),
    log:
        f"{LOGS}/fit/table_fit_models.log",
    params:
        call=job("fits.tables:models", fits=planned("run.fits")),


use rule _table as table_fit_parameters with:
    """Each model's parameters, with 95% intervals."""
    input:
        shards("run.fits"),
    output:
        table("fit_parameters", when=FITS),
    log:
        f"{LOGS}/fit/table_fit_parameters.log",
    params:
        call=job("fits.tables:parameters", fits=planned("run.fits")),


use rule _table as table_fit_history with:
    """The true size at each count, catastrophes, bad counts and residuals."""
    input:
        shards("run.fits"),
    output:
        table("fit_history", when=FITS),
    log:
        f"{LOGS}/fit/table_fit_history.log",
    params:
        call=job("fits.tables:history", fits=planned("run.fits")),


use rule _table as table_fit_risk with:
    """The risk by each horizon, with its 95% interval, beside the last count."""
    input:
        shards("run.fits"),
    output:
        table("fit_risk", when=FITS),
    log:
        f"{LOGS}/fit/table_fit_risk.log",
    params:
        call=job("fits.tables:risk", fits=planned("run.fits")),


use rule _table as table_fit_what_if with:
    """Each action's risk, and its gain over doing nothing, with 95% intervals."""
    input:
        shards("run.fits"),
    output:
        table("fit_what_if", when=fits_with("what_if")),
    log:
        f"{LOGS}/fit/table_fit_what_if.log",
    params:
        call=job("fits.tables:what_if", fits=planned("run.fits")),


use rule _table as table_fit_decline with:
    """The past and the projected change in size, by Red List criterion A."""
    input:
        shards("run.fits"),
    output:
        table("fit_decline", when=fits_with("decline")),
    log:
        f"{LOGS}/fit/table_fit_decline.log",
    params:
        call=job("fits.tables:decline", fits=planned("run.fits")),


use rule _table as table_fit_trajectory with:
    """The true size over criterion A's period, also before the first count."""
    input:
        shards("run.fits"),
    output:
        table("fit_trajectory", when=fits_with("trajectory")),
    log:
        f"{LOGS}/fit/table_fit_trajectory.log",
    params:
        call=job("fits.tables:trajectory", fits=planned("run.fits")),


use rule _table as table_fit_red_list with:
    """The fitted risks by Red List criterion E, with each category's probability."""
    input:
        shards("run.fits"),
    output:
        table("fit_red_list", when=fits_with("red_list")),
    log:
        f"{LOGS}/fit/table_fit_red_list.log",
    params:
        call=job("fits.tables:red_list", fits=planned("run.fits")),


use rule _table as table_fit_forecast with:
    """The forecasts and risk curves of the fits' figures."""
    input:
        shards("run.fits"),
    output:
        table("fit_forecast", when=FITS),
    log:
        f"{LOGS}/fit/table_fit_forecast.log",
    params:
        call=job("fits.tables:forecast", fits=planned("run.fits")),


use rule _table as table_fit_densities with:
    """The posteriors and priors of the fits' figures."""
    input:
        shards("run.fits"),
    output:
        table("fit_densities", when=FITS),
    log:
        f"{LOGS}/fit/table_fit_densities.log",
    params:
        call=job("fits.tables:densities", fits=planned("run.fits")),


use rule _figure as plot_fit with:
    """One series in full, its actions compared, or all the series of a fit at a glance."""
    input:
        shards("figures.fit_{name}"),
    output:
        figure(
            "fit_{name}", name=[stem.removeprefix("fit_") for fit in FITS for stem in fit.figures]
        ),
    log:
        f"{LOGS}/plot/plot_fit.{{name}}.log",
    params:
        call=job("fits.figures.drawing:figure", plan=planned("figures.fit_{name}")),
