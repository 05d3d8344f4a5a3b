"""The models that a fit averages: each kind of growth, without and with catastrophes.

Start at `growth`, which has one record for each kind. `parameters` has one for each parameter,
with its default priors, and `drift` turns drawn parameters into the terms that the kernels step.
"""
