"""Exact results: what the models imply, found by formula or solver, with no simulation or files.

Start at `viability`, which answers an ecologist's questions of any model, or at `mean_time`, which
picks a solver for the mean extinction time τ. `averages` has averages over the time alive,
`exponents` the asymptotic rates, `elasticities` the effect of each parameter, and `red_list` the
limits of criterion E. `answers` gives results with a status, for tables.

There are two families of solver. `lrc_les` is for the paper's two models alone, and `general` for
any one population, which `processes` restates for it. They share no numerical method, so the tests
hold each to the other.
"""
