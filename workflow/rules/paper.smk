# The paper's figures in order, each after its tables; then what the paper could not see.


use rule table_extinction_times as table_paths with:
    """One sample path of each model (Figure 1)."""
    input:
        expand(rules.simulate.output, batch=batches("paths")),
        plan=plan("paths"),
    output:
        table("paths"),
    log:
        f"{LOGS}/analyse/table_paths.log",
    params:
        builder="paper.moments:paths",


use rule table_paths as plot_figure1 with:
    """Figure 1: what catastrophes and noise look like."""
    input:
        rules.table_paths.output,
        plan=plan("figure1"),
    output:
        figure("figure1"),
    log:
        f"{LOGS}/plot/plot_figure1.log",
    conda:
        ENVS / "plot.yaml"
    params:
        builder="paper.figures:figure1",


use rule table_extinction_times as table_cumulants_over_time with:
    """The first four cumulants over time (Figure 2A)."""
    input:
        expand(rules.simulate.output, batch=batches("cumulants_over_time")),
        plan=plan("cumulants_over_time"),
    output:
        table("cumulants_over_time"),
    log:
        f"{LOGS}/analyse/table_cumulants_over_time.log",
    params:
        builder="paper.moments:cumulants",


use rule table_extinction_times as table_cumulants_along_beta with:
    """The stationary cumulants along β (Figure 2B)."""
    input:
        expand(rules.simulate.output, batch=batches("cumulants_along_beta")),
        plan=plan("cumulants_along_beta"),
    output:
        table("cumulants_along_beta"),
    log:
        f"{LOGS}/analyse/table_cumulants_along_beta.log",
    params:
        builder="paper.moments:cumulants_along_beta",


use rule plot_figure1 as plot_figure2 with:
    """Figure 2: the stationary moments of equation 2."""
    input:
        rules.table_cumulants_over_time.output,
        rules.table_cumulants_along_beta.output,
        plan=plan("figure2"),
    output:
        figure("figure2"),
    log:
        f"{LOGS}/plot/plot_figure2.log",
    params:
        builder="paper.figures:figure2",


use rule table_extinction_times as table_stationary_histograms with:
    """Histograms and exact densities along α (Figure 3A)."""
    input:
        expand(rules.simulate.output, batch=batches("stationary_histograms")),
        plan=plan("stationary_histograms"),
    output:
        table("stationary_histograms"),
    log:
        f"{LOGS}/analyse/table_stationary_histograms.log",
    params:
        builder="paper.distributions:histograms",


use rule table_extinction_times as table_cumulants_along_alpha with:
    """The stationary cumulants along α (Figure 3B, top)."""
    input:
        expand(rules.simulate.output, batch=batches("cumulants_along_alpha")),
        plan=plan("cumulants_along_alpha"),
    output:
        table("cumulants_along_alpha"),
    log:
        f"{LOGS}/analyse/table_cumulants_along_alpha.log",
    params:
        builder="paper.moments:cumulants",


use rule plot_figure1 as plot_figure3 with:
    """Figure 3: stationary laws, τ and ν along the diffusion limit."""
    input:
        rules.table_stationary_histograms.output,
        rules.table_cumulants_along_alpha.output,
        rules.table_extinction_times.output,
        rules.table_extinction_curves.output,
        rules.table_exponents.output,
        plan=plan("figure3"),
    output:
        figure("figure3"),
    log:
        f"{LOGS}/plot/plot_figure3.log",
    params:
        builder="paper.figures:figure3",


use rule plot_figure1 as plot_supplementary1 with:
    """Supplementary Figure 1: τ against the initial population."""
    input:
        rules.table_extinction_times.output,
        rules.table_extinction_curves.output,
        plan=plan("supplementary1"),
    output:
        figure("supplementary1"),
    log:
        f"{LOGS}/plot/plot_supplementary1.log",
    params:
        builder="paper.figures:supplementary1",


use rule table_extinction_times as table_mean_over_time with:
    """The mean population over time (Supplementary Figure 2A)."""
    input:
        expand(rules.simulate.output, batch=batches("mean_over_time")),
        plan=plan("mean_over_time"),
    output:
        table("mean_over_time"),
    log:
        f"{LOGS}/analyse/table_mean_over_time.log",
    params:
        builder="paper.moments:mean_over_time",


use rule plot_figure1 as plot_supplementary2 with:
    """Supplementary Figure 2: the two models at equal stationary means."""
    input:
        rules.table_mean_over_time.output,
        rules.table_extinction_times.output,
        rules.table_extinction_curves.output,
        plan=plan("supplementary2"),
    output:
        figure("supplementary2"),
    log:
        f"{LOGS}/plot/plot_supplementary2.log",
    params:
        builder="paper.figures:supplementary2",


use rule table_extinction_times as table_step_bias with:
    """The bias of the paper's scheme against its time step (audit figure, A)."""
    input:
        expand(rules.simulate.output, batch=batches("step_bias")),
        plan=plan("step_bias"),
    output:
        table("step_bias"),
    log:
        f"{LOGS}/analyse/table_step_bias.log",
    params:
        builder="paper.audit:step_bias",


use rule table_extinction_times as table_exponent_convergence with:
    """Fitted against asymptotic exponents (audit figure, B)."""
    input:
        plan=plan("exponent_convergence"),
    output:
        table("exponent_convergence"),
    log:
        f"{LOGS}/analyse/table_exponent_convergence.log",
    params:
        builder="paper.audit:convergence",


use rule table_extinction_times as table_ordering_map with:
    """The exact τ of both models over λ and K (audit figure, C)."""
    input:
        plan=plan("ordering_map"),
    output:
        table("ordering_map"),
    log:
        f"{LOGS}/analyse/table_ordering_map.log",
    params:
        builder="paper.audit:ordering_map",


use rule plot_figure1 as plot_audit with:
    """The bias of the time step, the reach of the fit, and where the ordering reverses."""
    input:
        rules.table_step_bias.output,
        rules.table_exponent_convergence.output,
        rules.table_ordering_map.output,
        plan=plan("audit"),
    output:
        figure("audit"),
    log:
        f"{LOGS}/plot/plot_audit.log",
    params:
        builder="paper.audit_figure:audit",


use rule table_extinction_times as table_stationary_distance with:
    """Kolmogorov distances to the LES law along α."""
    input:
        expand(rules.simulate.output, batch=batches("stationary_distance")),
        plan=plan("stationary_distance"),
    output:
        table("stationary_distance"),
    log:
        f"{LOGS}/analyse/table_stationary_distance.log",
    params:
        builder="paper.distributions:distances",


PAPER = wanted(
    rules.plot_figure1.output,
    rules.plot_figure2.output,
    rules.plot_figure3.output,
    rules.plot_supplementary1.output,
    rules.plot_supplementary2.output,
    rules.plot_audit.output,
)
