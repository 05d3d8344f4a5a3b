"""The memory that Python and a compiled kernel share."""

import numpy as np

LANES = 32
"""Trials advanced side by side: enough to fill SIMD pipelines, few enough for a short tail."""

BURST = 32
"""Updates between looks for finished lanes. A paused lane still draws, so seeds depend on this."""

TIE = 1e-10
"""A population this close to the threshold, relatively, is at it: f·K = x* is a common choice."""

IDLE = -1
"""`trial` of a lane with nothing left to do."""

PARAMETERS = np.dtype([(name, "f8") for name in ("r", "lam", "f", "sigma", "dt", "jump_growth")])

WORKSPACE = np.dtype(
    [
        # One array per lane variable, at fixed offsets: LLVM sees that they cannot overlap.
        ("state", "f8", LANES),  # K/X in the exact scheme, X/K in the paper's
        ("previous", "f8", LANES),  # the state a step earlier; 0 if the lane did not move
        ("threshold", "f8", LANES),  # x*/K
        ("clock", "f8", LANES),  # counts whole steps where there is a time step
        ("until", "f8", LANES),  # the lane pauses when its clock gets here
        *[(word, "u4", LANES) for word in ("s0", "s1", "s2", "s3")],  # generator state
        ("bits", "u4", (BURST, LANES)),
        ("noise", "f4", (BURST, LANES)),
        ("trial", "i8", LANES),
        ("stop", "i8", LANES),  # index of the stop that the lane is heading for
        ("key", "u8", 2),
        ("first_trial", "i8"),
        ("started", "i8"),
        ("finished", "i8"),
        ("parameters", PARAMETERS),
    ]
)

TRIAL = np.dtype([("start", "f8"), ("threshold", "f8"), ("death", "f8")])
