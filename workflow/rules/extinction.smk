# What the paper's studies and yours share: from shards to extinction times, and on to exponents.

BUILT_IN = [*RUN.paper_studies, *LOGISTIC_STUDIES]  # equations.smk has the others


use rule _table as table_study_extinction_times with:
    """The mean extinction time τ of each cell, simulated and exact; and the exact τ between cells."""
    input:
        shards("{study}"),
        grid=grid("{study}"),
    output:
        times=table("{study}/extinction_times", study=BUILT_IN),
        curves=table("{study}/extinction_curves", study=BUILT_IN),
    log:
        f"{LOGS}/analyse/table_study_extinction_times.{{study}}.log",
    wildcard_constraints:
        study=NOT_OF_EQUATIONS,
    params:
        call=job("sweeps.tables:extinction_times"),


use rule _table as table_study_exponents with:
    """The exponent ν of τ ~ K^ν: fitted as in Figure 3D, and asymptotic."""
    input:
        times=rules.table_study_extinction_times.output.times,
    output:
        table("{study}/exponents", study=BUILT_IN),
    log:
        f"{LOGS}/analyse/table_study_exponents.{{study}}.log",
    wildcard_constraints:
        study=NOT_OF_EQUATIONS,
    params:
        call=job("sweeps.exponents:exponents", fit_points=setting("fit_points")),
