"""Simulated futures of a fitted population, and what is read from them.

Start with `futures.py`. A *scenario* says how each draw of the posterior goes on from the last
count: as its model has it, or with the present trend held (`scenarios.py`, `trend.py`). *Futures*
are paths simulated under one scenario until they reach one threshold. The risks, the gains of
actions (`what_if.py`) and Red List criterion E (`criterion_e.py`) are all read from them.

`sizes.py` and `counts.py` forecast the true size and what an observer would count, and
`criterion_a.py` the change in size. `fall.py` finds a collapse that no trend shows.
`paths.py` calls the kernel, and `monte_carlo.py` decides which draws get paths and takes the paths'
own noise out of an interval.
"""
