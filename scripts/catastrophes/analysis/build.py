"""Build the table that a plan names."""

from collections.abc import Callable

import pandas as pd

from ..files import FileError
from ..planning.plans import Plan, shard_path
from ..simulation.shards import require_sound
from ..tables import write_table
from . import audit, claims, distributions, extinction, moments, provenance, verification, viability

BUILDERS: dict[str, Callable[[Plan], pd.DataFrame]] = {
    "paths": moments.paths,
    "cumulants_over_time": moments.cumulants,
    "cumulants_along_alpha": moments.cumulants,
    "cumulants_along_beta": moments.cumulants_along_beta,
    "mean_over_time": moments.mean_over_time,
    "stationary_histograms": distributions.stationary_histograms,
    "stationary_distance": distributions.stationary_distance,
    "extinction_times": extinction.extinction_times,
    "extinction_curves": extinction.extinction_curves,
    "exponents": extinction.exponents,
    "step_bias": audit.step_bias,
    "exponent_convergence": audit.exponent_convergence,
    "ordering_map": audit.ordering_map,
    "extinction_risk": viability.extinction_risk,
    "risk_over_time": viability.risk_over_time,
    "minimum_viable_K": viability.minimum_viable_K,
    "elasticities": viability.elasticities,
    "verification": verification.verification,
    "claims": claims.claims,
    "run_times": provenance.run_times,
    "provenance": provenance.provenance,
}


def build_table(plan: Plan) -> int:
    """Returns the number of rows."""
    try:
        table = BUILDERS[plan.name](plan)
    except FileError:
        require_sound({shard_path(plan.root, name): name for name in plan.shards})
        raise
    write_table(table, plan.outputs[0])
    plan.sign()
    return len(table)
