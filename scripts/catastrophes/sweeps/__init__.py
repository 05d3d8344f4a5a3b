"""What the paper and users' studies share: from a grid of parameters to τ and its exponent ν.

Start at `scenario`, which is one point of a grid, and `grids`, which lists a study's points. `plan`
orders their trials, and `curves` chooses where exact τ is drawn between them. `tables`, `exponents`
and `panel` make the results, and `agreement` compares a simulated value with its exact one.
"""
