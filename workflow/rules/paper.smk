# The paper's figures in order, each after its tables; then what the paper could not see.


rule table_paths:
    """One sample path of each model (Figure 1)."""
    input:
        manifests("paths", rules.simulate),
    output:
        table("paths"),
    log:
        f"{LOGS}/analyse/table_paths.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("paths"),
    params:
        config=keys(
            "r", "K", "lambda", "f", "sigma", "x0", "duration", "points", of="panels.figure1"
        ),
        plan=plan("paths"),
        code=code("paper.moments:paths"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule plot_figure1:
    """Figure 1: what catastrophes and noise look like."""
    input:
        rules.table_paths.output,
    output:
        figure("figure1"),
    log:
        f"{LOGS}/plot/plot_figure1.log",
    group:
        "figures"
    conda:
        "../../envs/plot.yaml"
    resources:
        **predicted("figure1"),
    params:
        plan=plan("figure1"),
        code=code("paper.figures:figure1"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_cumulants_over_time:
    """The first four cumulants over time (Figure 2A)."""
    input:
        manifests("cumulants_over_time", rules.simulate),
    output:
        table("cumulants_over_time"),
    log:
        f"{LOGS}/analyse/table_cumulants_over_time.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("cumulants_over_time"),
    params:
        config=keys(
            "r", "K", "lambda", "f", "x0", "duration", "points", "trials", of="panels.figure2"
        ),
        plan=plan("cumulants_over_time"),
        code=code("paper.moments:cumulants"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_cumulants_along_beta:
    """The stationary cumulants along β (Figure 2B)."""
    input:
        manifests("cumulants_along_beta", rules.simulate),
    output:
        table("cumulants_along_beta"),
    log:
        f"{LOGS}/analyse/table_cumulants_along_beta.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("cumulants_along_beta"),
    params:
        config=keys(
            "r", "K", "lambda", "f", "beta", "simulated_beta", "beta_trials", of="panels.figure2"
        ),
        plan=plan("cumulants_along_beta"),
        code=code("paper.moments:cumulants_along_beta"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule plot_figure2:
    """Figure 2: the stationary moments of equation 2."""
    input:
        rules.table_cumulants_over_time.output,
        rules.table_cumulants_along_beta.output,
    output:
        figure("figure2"),
    log:
        f"{LOGS}/plot/plot_figure2.log",
    group:
        "figures"
    conda:
        "../../envs/plot.yaml"
    resources:
        **predicted("figure2"),
    params:
        plan=plan("figure2"),
        code=code("paper.figures:figure2"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_stationary_histograms:
    """Histograms and exact densities along α (Figure 3A)."""
    input:
        manifests("stationary_histograms", rules.simulate),
    output:
        table("stationary_histograms"),
    log:
        f"{LOGS}/analyse/table_stationary_histograms.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("stationary_histograms"),
    params:
        config=keys("r", "K", "lambda", "sigma", "alpha", "trials", "bins", of="panels.figure3a"),
        plan=plan("stationary_histograms"),
        code=code("paper.distributions:histograms"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_cumulants_along_alpha:
    """The stationary cumulants along α (Figure 3B, top)."""
    input:
        manifests("cumulants_along_alpha", rules.simulate),
    output:
        table("cumulants_along_alpha"),
    log:
        f"{LOGS}/analyse/table_cumulants_along_alpha.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("cumulants_along_alpha"),
    params:
        config=keys(
            "r", "K", "lambda", "sigma", "alpha", "duration", "trials", of="panels.figure3a"
        ),
        plan=plan("cumulants_along_alpha"),
        code=code("paper.moments:cumulants"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule plot_figure3:
    """Figure 3: stationary laws, τ and ν along the diffusion limit."""
    input:
        rules.table_stationary_histograms.output,
        rules.table_cumulants_along_alpha.output,
        rules.table_extinction_times.output,
        rules.table_extinction_curves.output,
        rules.table_exponents.output,
    output:
        figure("figure3"),
    log:
        f"{LOGS}/plot/plot_figure3.log",
    group:
        "figures"
    conda:
        "../../envs/plot.yaml"
    resources:
        **predicted("figure3"),
    params:
        plan=plan("figure3"),
        code=code("paper.figures:figure3"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule plot_supplementary1:
    """Supplementary Figure 1: τ against the initial population."""
    input:
        rules.table_extinction_times.output,
        rules.table_extinction_curves.output,
    output:
        figure("supplementary1"),
    log:
        f"{LOGS}/plot/plot_supplementary1.log",
    group:
        "figures"
    conda:
        "../../envs/plot.yaml"
    resources:
        **predicted("supplementary1"),
    params:
        plan=plan("supplementary1"),
        code=code("paper.figures:supplementary1"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_mean_over_time:
    """The mean population over time (Supplementary Figure 2A)."""
    input:
        manifests("mean_over_time", rules.simulate),
    output:
        table("mean_over_time"),
    log:
        f"{LOGS}/analyse/table_mean_over_time.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("mean_over_time"),
    params:
        config=keys(
            "r",
            "K",
            "lambda",
            "f",
            "x0",
            "threshold",
            "duration",
            "trials",
            of="panels.supplementary2a",
        ),
        plan=plan("mean_over_time"),
        code=code("paper.moments:mean_over_time"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule plot_supplementary2:
    """Supplementary Figure 2: the two models at equal stationary means."""
    input:
        rules.table_mean_over_time.output,
        rules.table_extinction_times.output,
        rules.table_extinction_curves.output,
    output:
        figure("supplementary2"),
    log:
        f"{LOGS}/plot/plot_supplementary2.log",
    group:
        "figures"
    conda:
        "../../envs/plot.yaml"
    resources:
        **predicted("supplementary2"),
    params:
        plan=plan("supplementary2"),
        code=code("paper.figures:supplementary2"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_step_bias:
    """The bias of the paper's scheme against its time step (audit figure, A)."""
    input:
        manifests("step_bias", rules.simulate),
    output:
        table("step_bias"),
    log:
        f"{LOGS}/analyse/table_step_bias.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("step_bias"),
    params:
        config=keys("r", "f", "bias_K", "bias_lambda", "dt", "trials", of="panels.audit"),
        plan=plan("step_bias"),
        code=code("paper.audit:step_bias"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_exponent_convergence:
    """Fitted against asymptotic exponents (audit figure, B)."""
    output:
        table("exponent_convergence"),
    log:
        f"{LOGS}/analyse/table_exponent_convergence.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("exponent_convergence"),
    params:
        config=keys("r", "f", "fit_lambda", "fit_from", "fit_K", of="panels.audit"),
        plan=plan("exponent_convergence"),
        code=code("paper.audit:convergence"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_ordering_map:
    """The exact τ of both models over λ and K (audit figure, C)."""
    output:
        table("ordering_map"),
    log:
        f"{LOGS}/analyse/table_ordering_map.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("ordering_map"),
    params:
        config=keys("r", "f", "map_lambda", "map_K", of="panels.audit"),
        plan=plan("ordering_map"),
        code=code("paper.audit:ordering_map"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule plot_audit:
    """The bias of the time step, the reach of the fit, and where the ordering reverses."""
    input:
        rules.table_step_bias.output,
        rules.table_exponent_convergence.output,
        rules.table_ordering_map.output,
    output:
        figure("audit"),
    log:
        f"{LOGS}/plot/plot_audit.log",
    group:
        "figures"
    conda:
        "../../envs/plot.yaml"
    resources:
        **predicted("audit"),
    params:
        plan=plan("audit"),
        code=code("paper.audit_figure:audit"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


rule table_stationary_distance:
    """Kolmogorov distances to the LES law along α."""
    input:
        manifests("stationary_distance", rules.simulate),
    output:
        table("stationary_distance"),
    log:
        f"{LOGS}/analyse/table_stationary_distance.log",
    group:
        "tables"
    conda:
        "../../envs/analyse.yaml"
    resources:
        **predicted("stationary_distance"),
    params:
        config=keys("r", "K", "lambda", "sigma", "alpha", "trials", of="panels.figure3a"),
        plan=plan("stationary_distance"),
        code=code("paper.distributions:distances"),
        script=entry_point("build.py"),
        caption=caption,
    shell:
        "{params.script:q} {params.code} {params.plan:q} -i {input:q} -o {output:q} --log {log:q}"


PAPER_TABLES = wanted(
    rules.table_paths.output,
    rules.table_cumulants_over_time.output,
    rules.table_cumulants_along_beta.output,
    rules.table_stationary_histograms.output,
    rules.table_cumulants_along_alpha.output,
    rules.table_mean_over_time.output,
    rules.table_step_bias.output,
    rules.table_exponent_convergence.output,
    rules.table_ordering_map.output,
    rules.table_stationary_distance.output,
)
PAPER_FIGURES = wanted(
    rules.plot_figure1.output,
    rules.plot_figure2.output,
    rules.plot_figure3.output,
    rules.plot_supplementary1.output,
    rules.plot_supplementary2.output,
    rules.plot_audit.output,
)
