# A study whose model is given as equations. Its one grid has the trials that run to extinction,
# those that stop at the last horizon, and some of each again with halved steps.


use rule _table as table_equations_lifetimes with:
    """The mean extinction time τ and each average over the time alive, simulated and exact."""
    input:
        shards("{study}"),
        grid=grid("{study}"),
    output:
        times=table("{study}/extinction_times", study=EQUATION_STUDIES),
        averages=table("{study}/averages", study=EQUATION_STUDIES),
    log:
        f"{LOGS}/analyse/table_equations_lifetimes.{{study}}.log",
    wildcard_constraints:
        study=OF_EQUATIONS,
    params:
        call=job("equation_studies.lifetimes:lifetimes"),


use rule _table as table_equations_risks with:
    """The risk by each horizon and over time, who falls first, and the median time."""
    input:
        shards("{study}"),
        grid=grid("{study}"),
    output:
        risk=table("{study}/extinction_risk", study=EQUATION_STUDIES),
        over_time=table("{study}/risk_over_time", study=EQUATION_STUDIES),
    log:
        f"{LOGS}/analyse/table_equations_risks.{{study}}.log",
    wildcard_constraints:
        study=OF_EQUATIONS,
    params:
        call=job("equation_studies.risks:risks"),


use rule _table as table_equations_exponents with:
    """The exponent ν of τ ~ K^ν, where a parameter K has a grid."""
    input:
        grid=grid("{study}"),
        times=rules.table_equations_lifetimes.output.times,
    output:
        table("{study}/exponents", study=equations_along("K")),
    log:
        f"{LOGS}/analyse/table_equations_exponents.{{study}}.log",
    wildcard_constraints:
        study=OF_EQUATIONS,
    params:
        call=job("equation_studies.lifetimes:exponents", fit_points=setting("fit_points")),


use rule _table as table_equations_optima with:
    """The best value of a parameter, and what is maximised at each value of its grid."""
    input:
        shards("{study}"),
        grid=grid("{study}"),
    output:
        optima=table("{study}/optima", study=studies_with("optimise")),
        objective=table("{study}/objective", study=studies_with("optimise")),
    log:
        f"{LOGS}/analyse/table_equations_optima.{{study}}.log",
    wildcard_constraints:
        study=OF_EQUATIONS,
    params:
        call=job("equation_studies.optima:optima", optimise=setting("optimise")),


use rule _table as table_equations_paths with:
    """One trial's sizes over time, at the middle of the grids."""
    input:
        shards("{study}"),
        grid=grid("{study}"),
    output:
        table("{study}/sample_paths", study=EQUATION_STUDIES),
    log:
        f"{LOGS}/simulate/table_equations_paths.{{study}}.log",
    wildcard_constraints:
        study=OF_EQUATIONS,
    conda:
        f"{ENVS}/simulate.yaml"
    params:
        call=job("equation_studies.paths:sample_paths"),


use rule _figure as plot_equations with:
    """First, the longest of four trials over the dotted threshold (a cross: extinct), and the risk,
    with 95% bands from simulation. Then the mean extinction time τ, each average and who falls first:
    against α with the limit shaded, or else against a parameter. Hollow points are exact, and
    filled ones simulated (bars: two standard errors). Last, any optimum: stars mark it, and broad
    bars span the values that cannot be told from it, between the dotted ends of the grid.
    """
    input:
        grid=grid("{study}"),
        extinction_times=rules.table_equations_lifetimes.output.times,
        averages=rules.table_equations_lifetimes.output.averages,
        risk_over_time=rules.table_equations_risks.output.over_time,
        sample_paths=rules.table_equations_paths.output[0],
        optima=branch(setting("optimise"), then=rules.table_equations_optima.output.optima),
        objective=branch(setting("optimise"), then=rules.table_equations_optima.output.objective),
    output:
        figure("study_{study}", study=EQUATION_STUDIES),
    log:
        f"{LOGS}/plot/plot_equations.{{study}}.log",
    wildcard_constraints:
        study=OF_EQUATIONS,
    params:
        call=job("equation_studies.figure:study", optimise=setting("optimise")),
