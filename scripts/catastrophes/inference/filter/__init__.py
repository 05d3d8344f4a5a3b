"""The likelihood of counts, by a filter over mixtures of normal laws of ln X.

Start at `running.run_filter`, which scores many draws of the parameters at once and can trace
their pasts. `likelihood` scores one known model precisely. The work is done in `kernels`, and
`layout` describes the records that pass to and from it.
"""
