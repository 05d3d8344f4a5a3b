"""The memory that Python and the kernels for equations share."""

from enum import IntEnum

import numpy as np

from ...equations.model import MOST_POPULATIONS
from ..layout import LANES

MOST_AVERAGES = 20

STAGES = 5
"""Evaluations of the rates in one step: four for the step, and one for its error."""

JUMPS, NOISE, SPARE = STREAMS = range(3)
"""Each trial has a stream for its catastrophes, one for its noise, and one for the rest."""

TIME, END, FALLEN, STEPS, INTEGRALS = range(5)
"""The columns of a trial's row. FALLEN has bit i set if population i fell to the threshold. From
INTEGRALS on there is a column for each average."""


class End(IntEnum):
    """How a trial ended. Shards store these numbers."""

    NOT_RUN = 0  # as an earlier trial of its shard ran out of steps
    EXTINCT = 1
    SURVIVED = 2  # to the horizon
    BLEW_UP = 3
    UNDEFINED = 4  # a rate was NaN
    OUT_OF_STEPS = 5


SETTINGS = np.dtype(
    [
        *[(name, "i8") for name in ("populations", "averages", "watches", "halved")],
        *[(name, "f8") for name in ("threshold", "until", "most_steps", "mean_wait")],
        *[(name, "f8") for name in ("dt", "pace", "tolerance")],
        ("x0", "f8", MOST_POPULATIONS),
        # A watch is what must not fall to the threshold: one population, or the total.
        ("variance", "f8", MOST_POPULATIONS),  # of a watch's logarithm per unit time, at most
        ("reach", "f8", MOST_POPULATIONS),  # above this, no step's noise takes it to the threshold
    ]
)

_EACH = (MOST_POPULATIONS, LANES)

WORKSPACE = np.dtype(
    [
        # As in the other workspace, each field is a multiple of 64 bytes.
        ("clock", "f8", LANES),  # NaN in an idle lane, to which nothing then happens
        ("due", "f8", LANES),  # when the next catastrophe comes
        ("began", "f8", LANES),  # when the present step of the noise began
        ("end", "f8", LANES),  # and when the equations are next interrupted
        ("whole", "f8", LANES),  # where that step would end, were it not halved
        ("step", "f8", LANES),  # the length that the next step of the equations will try
        ("steps", "f8", LANES),  # tried so far
        ("death", "f8", LANES),
        ("fallen", "f8", LANES),
        ("trial", "i8", LANES),
        ("kind", "u4", LANES),  # the random word that picks the next catastrophe's kind
        ("luck", "u4", LANES),  # and the one for this step's bridge
        ("streams", "u4", (4 * len(STREAMS), LANES)),
        ("sizes", "f8", _EACH),
        ("before", "f8", _EACH),  # the sizes before a step of the noise, or a catastrophe
        ("point", "f8", _EACH),  # the sizes at which the rates are evaluated
        ("kick", "f8", _EACH),  # the factor with which this step of the noise ends
        ("opening", "f4", _EACH),  # sums of normals, for the two kicks of a step
        ("closing", "f4", _EACH),
        ("integrals", "f8", (MOST_AVERAGES, LANES)),
        ("peaks", "f8", (MOST_AVERAGES, LANES)),  # the largest size of each integrand so far
        ("rates", "f8", (STAGES * (MOST_POPULATIONS + MOST_AVERAGES), LANES)),  # stage by stage
        ("key", "u8", 2),
        *[(name, "i8") for name in ("first", "started", "wanted")],  # a number, and two counts
        ("settings", SETTINGS),
    ]
)

KIND = np.dtype([("bits", "i8"), ("survival", "f8", MOST_POPULATIONS)])
"""A kind of catastrophe: the least random word that selects it, and each population's f."""
