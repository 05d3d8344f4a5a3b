"""The kernels that `native` compiles: each is an update rule and its test of survival."""

from . import individuals, lanes, population, rules

SIGNATURE = lanes.SIGNATURE
MAY_USE_LIBM = False  # it rounds differently by machine
KERNELS = {
    "lrc_jumps": lanes.kernel_for(rules.lrc_jumps, rules.u_is_alive),
    "les_splitting": lanes.kernel_for(rules.les_splitting, rules.u_is_alive),
    "bernoulli_euler": lanes.kernel_for(rules.bernoulli_euler, rules.x_is_alive),
    "milstein": lanes.kernel_for(rules.milstein, rules.x_is_alive),
    "logistic_population": lanes.kernel_for(population.logistic_population, rules.u_is_alive),
    "exponential_population": lanes.kernel_for(population.exponential_population, rules.x_is_alive),
    "individual_population": lanes.kernel_for(individuals.individual_population, rules.x_is_alive),
}
