"""From counts to a posterior, and from a posterior to answers. No files, config or tables.

settings.Settings(models, priors, replicates, inoculum, detection_limit, seed, …)
    Checks values as YAML gives them, without numba or scipy. `Settings(**s.to_json()) == s`.
    A prior is a number (fixed), {median, log_sd}, {mean, sd} or {low, high}.
averaging.infer(times, counts, settings, replicate=None, se=None) -> Posterior
    NaN counts are missing and rows may be in any order. `replicate` labels each count's series.
    Malformed input raises InputError; a series too poor to fit gives `usable` False and a status.
posterior.Posterior
    .ok .status .flags .usable .probabilities .trend_change .parameters() .series .priors
    .doubtful_counts
    .values(name) and .weights(models) are the draws; .to_arrays() and .from_arrays() store them.
outlook.risk(posterior, horizons, threshold, replicate=None, what_if=None) -> Risk
outlook.risk_curve, outlook.fan: the risk and the true size from time 0, for a figure
what_if.compare(posterior, horizons, threshold, actions, replicate=None) -> {name: Effect}
outlook.forecast(posterior, later_times, draws, replicate=None, observed=True) -> [draw, time]
counting.log_predictive(posterior, later_times, later_counts, replicate=None) -> [time]
hindsight.history(posterior) -> History
    The true size with its band, the chances of catastrophes and of bad counts, and residuals.
priors.priors_of(model, posterior.priors), priors.prior_density(prior, x)
likelihood.log_likelihood(population, series, error)

`vars()` of a Risk or a History are the columns of a table. With several replicates, `replicate`
is one of `posterior.series.labels`. For hosts counted once each, the future is a new host's from
time 0. Only `infer` needs scipy; numba is needed only until the kernels are cached (`native`).
"""
