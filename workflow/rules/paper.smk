# The paper's figures in order, each after its tables; then what the paper could not see.
# A figure's docstring is its caption, and its inputs are named after its panels.


use rule _table as table_paths with:
    """One sample path of each model (Figure 1)."""
    input:
        shards("panels.figure1"),
        grid=grid("panels.figure1"),
    output:
        table("paths", of="figure1"),
    log:
        f"{LOGS}/analyse/table_paths.log",
    params:
        call=job("paper.moments:paths"),


use rule _figure as plot_figure1 with:
    """**Figure 1.** One path of each model, on a logarithmic axis. **A** Catastrophes strike at
    random and leave a fixed fraction. **B** Gaussian noise acts at every moment.
    """
    input:
        paths=rules.table_paths.output[0],
    output:
        figure("figure1", of="figure1"),
    log:
        f"{LOGS}/plot/plot_figure1.log",
    params:
        call=job("paper.figures:figure1"),


use rule _table as table_cumulants_over_time with:
    """The first four cumulants over time (Figure 2A)."""
    input:
        shards("panels.figure2a"),
        grids=[grid("panels.figure2a")],
    output:
        table("cumulants_over_time", of="figure2"),
    log:
        f"{LOGS}/analyse/table_cumulants_over_time.log",
    params:
        call=job("paper.moments:cumulants", orders=4),


use rule _table as table_cumulants_along_beta with:
    """The stationary cumulants along β (Figure 2B)."""
    input:
        shards("panels.figure2b"),
        grid=grid("panels.figure2b"),
    output:
        table("cumulants_along_beta", of="figure2"),
    log:
        f"{LOGS}/analyse/table_cumulants_along_beta.log",
    params:
        call=job("paper.moments:cumulants_along_beta"),


use rule _figure as plot_figure2 with:
    """**Figure 2.** The first four cumulants of the LRC model, in units of K. **A** Simulated over
    time (bands: two standard errors), with the stationary values of equation 2 dashed. **B** Exact
    (dashed) and simulated (points) stationary values as catastrophes become β times as frequent at
    fixed λ ln f.
    """
    input:
        a=rules.table_cumulants_over_time.output[0],
        b=rules.table_cumulants_along_beta.output[0],
    output:
        figure("figure2", of="figure2"),
    log:
        f"{LOGS}/plot/plot_figure2.log",
    params:
        call=job("paper.figures:figure2"),


use rule _table as table_stationary_histograms with:
    """Histograms and exact densities along α (Figure 3A)."""
    input:
        shards("panels.figure3a"),
        grid=grid("panels.figure3a"),
    output:
        table("stationary_histograms", of="figure3"),
    log:
        f"{LOGS}/analyse/table_stationary_histograms.log",
    params:
        call=job("paper.distributions:histograms", bins=config["panels"]["figure3a"]["bins"]),


use rule _table as table_cumulants_along_alpha with:
    """The stationary cumulants along α (Figure 3B, top)."""
    input:
        shards("panels.figure3a"),
        shards("figure3b.means"),
        grids=[grid("panels.figure3a"), grid("figure3b.means")],
    output:
        table("cumulants_along_alpha", of="figure3"),
    log:
        f"{LOGS}/analyse/table_cumulants_along_alpha.log",
    params:
        call=job("paper.moments:cumulants", orders=4),


use rule _figure as plot_figure3 with:
    """**Figure 3.** From catastrophes (purple circles) to diffusion (green squares). Points are
    simulated, with bars of two standard errors; lines are exact. **A** Stationary histograms along
    α, and in the last frame that of the LES limit. **B** The stationary mean and the mean extinction
    time τ along α. The exact curve goes on beyond the simulations, towards the limit in green.
    **C** τ against K at both ends. **D** The exponent ν, which is the slope of log τ against log K
    over the largest K: of simulated τ (points) and of exact τ (lines). Dotted: its limit as K → ∞.
    """
    input:
        a=rules.table_stationary_histograms.output[0],
        b_means=rules.table_cumulants_along_alpha.output[0],
        b=tables_of("figure3b", "extinction_times", "extinction_curves"),
        c=tables_of("figure3c", "extinction_times", "extinction_curves"),
        d=f"{TABLES}/figure3d/exponents.csv",
    output:
        figure("figure3", of="figure3"),
    log:
        f"{LOGS}/plot/plot_figure3.log",
    params:
        call=job("paper.figures:figure3"),


use rule _figure as plot_supplementary1 with:
    """**Supplementary Figure 1.** Mean extinction time against the initial population, on an axis
    of log(1 + τ). Points are simulated, with bars of two standard errors; lines are exact.
    A population that starts at the threshold has τ = 0 in both models (a square on a circle).
    """
    input:
        tables=tables_of("supplementary1", "extinction_times", "extinction_curves"),
    output:
        figure("supplementary1", of="supplementary1"),
    log:
        f"{LOGS}/plot/plot_supplementary1.log",
    params:
        call=job("paper.figures:supplementary1"),


use rule _table as table_mean_over_time with:
    """The mean population over time (Supplementary Figure 2A)."""
    input:
        shards("panels.supplementary2a"),
        grids=[grid("panels.supplementary2a")],
    output:
        table("mean_over_time", of="supplementary2"),
    log:
        f"{LOGS}/analyse/table_mean_over_time.log",
    params:
        call=job("paper.moments:cumulants", orders=1),


use rule _figure as plot_supplementary2 with:
    """**Supplementary Figure 2.** The two models at equal stationary means. **A** The mean
    population with and without extinction. **B** Mean extinction time against the catastrophe rate
    and, inset, against K. Points are simulated, with bars of two standard errors; lines are exact.
    """
    input:
        a=rules.table_mean_over_time.output[0],
        b=tables_of("supplementary2b", "extinction_times", "extinction_curves"),
        b_inset=tables_of("supplementary2b_inset", "extinction_times", "extinction_curves"),
    output:
        figure("supplementary2", of="supplementary2"),
    log:
        f"{LOGS}/plot/plot_supplementary2.log",
    params:
        call=job("paper.figures:supplementary2"),


use rule _table as table_step_bias with:
    """The bias of the paper's scheme against its time step (audit figure, A)."""
    input:
        shards("panels.audit_bias"),
        grid=grid("panels.audit_bias"),
    output:
        table("step_bias", of="audit"),
    log:
        f"{LOGS}/analyse/table_step_bias.log",
    params:
        call=job("paper.audit:step_bias"),


use rule _table as table_exponent_convergence with:
    """Fitted against asymptotic exponents (audit figure, B)."""
    input:
        grid=grid("panels.audit_fits"),
    output:
        table("exponent_convergence", of="audit"),
    log:
        f"{LOGS}/analyse/table_exponent_convergence.log",
    params:
        call=job("paper.audit:convergence"),


use rule _table as table_ordering_map with:
    """The exact τ of both models over λ and K (audit figure, C)."""
    input:
        grid=grid("panels.audit_map"),
    output:
        table("ordering_map", of="audit"),
    log:
        f"{LOGS}/analyse/table_ordering_map.log",
    params:
        call=job("paper.audit:ordering_map"),


use rule _figure as plot_audit with:
    """**The audit.** What the paper could not see. **A** The bias of τ in its time-stepping
    schemes, beside the exact scheme (bars: two standard errors). **B** Its five-point fit of the
    exponent, applied to exact τ, as the range of K widens. **C** The ratio of exact extinction
    times under the diffusion-limit mapping. Above the line, environmental noise is the riskier of
    the two.
    """
    input:
        step_bias=rules.table_step_bias.output[0],
        convergence=rules.table_exponent_convergence.output[0],
        ordering=rules.table_ordering_map.output[0],
    output:
        figure("audit", of="audit"),
    log:
        f"{LOGS}/plot/plot_audit.log",
    params:
        call=job("paper.audit_figure:audit"),


use rule _table as table_stationary_distance with:
    """Kolmogorov distances to the LES law along α."""
    input:
        shards("panels.figure3a"),
        grid=grid("panels.figure3a"),
    output:
        table("stationary_distance", of="figure3"),
    log:
        f"{LOGS}/analyse/table_stationary_distance.log",
    params:
        call=job("paper.distributions:distances"),
