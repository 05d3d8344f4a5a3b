"""The solver for any `Population`: the backward equation of y = ln(X/threshold), on elements.

Start at `process`, which restates a model in y, and then read `risk` or `mean_time`. For a risk,
`mesh` places the elements, `elements` makes the generator a matrix, `time_stepping` carries the
risk forward, and `convergence` refines all three until the answer can be trusted, with the help of
`blind_spots`. `infinite_K` and `quadrature` take the cases that need no elements. `median` and
`harvest` search over the risk.
"""
