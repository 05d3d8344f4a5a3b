"""From a likelihood to weighted draws of the posterior.

Start at `averaging.infer`. It gives each model a `sampler.Sampler`, which draws from a `proposal`
that it keeps moving towards that model's posterior.
"""
