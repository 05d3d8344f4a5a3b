"""The solver for any one population: the backward equation of y = ln(X/threshold), on elements.

Start at `process`, which restates a model in y, and then read `risk` or `mean_time`. For a risk,
a `mesh` places the elements, `elements` makes the generator a matrix, `time_stepping` carries the
risk forward, and `convergence` refines all three until the answer can be trusted, with the help of
`blind_spots`. For τ and averages, `renewal` takes the place of the time steps. `infinite_K` and
`quadrature` take the cases that need no elements. `median` and `harvest` search over the risk.

The growth law decides only where the elements go. `logistic` and `logistic_mesh` know that by
algebra. `any_growth` and `any_mesh` find it from a scan of a formula, by `curve` and `tails`.
"""
