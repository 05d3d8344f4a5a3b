"""The kernels that `native` compiles: one for all trials, and one for each set of formulas."""

from . import rates, trials

SIGNATURE = trials.SIGNATURE
MAY_USE_LIBM = False  # it rounds differently by machine
KERNELS = {"equations": trials.run_trials}
generated = rates.kernel_for
