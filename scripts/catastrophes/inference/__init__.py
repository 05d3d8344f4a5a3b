"""From counts to a posterior, and from a posterior to forecasts. No files, config or tables.

Start at `sampling.averaging.infer`, which takes counts and `settings.Settings`, and returns a
`posterior.Posterior`. On the way it uses:

models       the kinds of growth and their parameters
priors       the priors in force, in the unit of the times
series       the counts, checked and laid out
filter       the likelihood of the counts under given parameters
sampling     weighted draws for each model, and the average over models
smoothing    the true sizes and the crashes in the time that was counted
diagnostics  the caveats on a fit

`forecast` then simulates futures from a posterior, and reads risks, declines and the gains of
actions from them. Outside `sampling`, scipy is imported only in the functions that use it, and
numba is needed only until the kernels are cached (`native`). So planning imports neither.
"""
