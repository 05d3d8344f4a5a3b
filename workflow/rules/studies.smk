# What your study of the logistic model adds to its extinction times. Its second grid, NAME.risks, has
# the trials that stop at a horizon.


use rule _table as table_study_risks with:
    """The risk by each horizon and over time, the median time, and the risk's elasticities."""
    input:
        shards("{study}"),
        shards("{study}.risks"),
        grid=grid("{study}"),
        risk_grid=grid("{study}.risks"),
    output:
        risk=table("{study}/extinction_risk", study=LOGISTIC_STUDIES),
        over_time=table("{study}/risk_over_time", study=LOGISTIC_STUDIES),
        elasticities=table("{study}/risk_elasticities", study=LOGISTIC_STUDIES),
    log:
        f"{LOGS}/analyse/table_study_risks.{{study}}.log",
    wildcard_constraints:
        study=NOT_OF_EQUATIONS,
    params:
        call=job("studies.risks:risks"),


use rule _table as table_study_remedies with:
    """The smallest viable K, the elasticities of τ, and the risk with each threat removed."""
    input:
        shards("{study}.risks"),
        grid=grid("{study}"),
        risk_grid=grid("{study}.risks"),
    output:
        viable_K=table("{study}/minimum_viable_K", study=LOGISTIC_STUDIES),
        elasticities=table("{study}/elasticities", study=LOGISTIC_STUDIES),
        threats=table("{study}/threats", study=LOGISTIC_STUDIES),
    log:
        f"{LOGS}/analyse/table_study_remedies.{{study}}.log",
    params:
        call=job(
            "studies.remedies:remedies",
            target_time=setting("target_time"),
            target_risk=setting("target_risk"),
        ),


use rule _table as table_study_maximum_harvest with:
    """The largest harvest, or the smallest release, that meets the target risk."""
    input:
        grid=grid("{study}"),
    output:
        table("{study}/maximum_harvest", study=studies_with("harvest")),
    log:
        f"{LOGS}/analyse/table_study_maximum_harvest.{{study}}.log",
    params:
        call=job(
            "studies.remedies:maximum_harvest",
            horizons=setting("horizons"),
            target_risk=setting("target_risk"),
        ),


use rule _table as table_study_red_list with:
    """The risks by Red List criterion E."""
    input:
        grid=grid("{study}"),
    output:
        table("{study}/red_list", study=studies_with("generation_time")),
    log:
        f"{LOGS}/analyse/table_study_red_list.{{study}}.log",
    params:
        call=job("studies.sensitivity:red_list", generation_time=setting("generation_time")),


use rule _figure as plot_study with:
    """First, the risk of reaching the threshold: lines and maps are exact, and bands or points
    simulated, with 95% intervals. Then any safe harvest: the largest that meets the target, or
    below 0 a release. Then the mean extinction time τ against each swept parameter: lines are
    exact, filled points simulated (bars: two standard errors), hollow points too costly to
    simulate. Last, by how many per cent the risk changes for one per cent of each parameter.
    """
    input:
        extinction_times=rules.table_study_extinction_times.output.times,
        extinction_curves=rules.table_study_extinction_times.output.curves,
        extinction_risk=rules.table_study_risks.output.risk,
        risk_over_time=rules.table_study_risks.output.over_time,
        risk_elasticities=rules.table_study_risks.output.elasticities,
        maximum_harvest=branch(setting("harvest"), then=f"{TABLES}/{{study}}/maximum_harvest.csv"),
    output:
        figure("study_{study}", study=LOGISTIC_STUDIES),
    log:
        f"{LOGS}/plot/plot_study.{{study}}.log",
    wildcard_constraints:
        study=NOT_OF_EQUATIONS,
    params:
        call=job("studies.figure:study", name="{study}"),
