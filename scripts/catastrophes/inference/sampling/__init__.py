"""From a likelihood to weighted draws of the posterior. Start at `averaging.infer`."""
