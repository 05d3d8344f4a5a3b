"""The memory that Python and a compiled kernel share."""

import numpy as np

LANES = 32
"""The most trials that advance side by side: enough to fill SIMD pipelines, with a short tail."""

BURST = 32
"""Updates between looks for finished lanes. A paused lane still draws, so seeds depend on this."""

SHORT_BURST = 16
"""The same for the general model, which draws up to four words for each step."""

FIRST_STEP, STEP_GROWTH = 1 / 64, 1 / 20
"""The general model's steps start at this share of dt, and are at most this share of the time so
far. An early risk is a far tail, which a full step would get wrong by several per cent."""

TIE = 1e-10
"""A population this close to the threshold, relatively, is at it: f·K = x* is a common choice."""

IDLE = -1
"""`trial` of a lane with nothing left to do."""

_NAMES = "r lam f sigma dt jump_growth timing crowding demographic harvest"
PARAMETERS = np.dtype([(name, "f8") for name in _NAMES.split()])

WORKSPACE = np.dtype(
    [
        # One array per lane variable, each a multiple of 64 bytes, as vectors must be aligned.
        ("state", "f8", LANES),  # K/X, X/K, X/x* or ln(X/x0), as the rule has it
        ("threshold", "f8", LANES),  # x*/K, 1 or ln(x*/x0)
        ("clock", "f8", LANES),  # counts steps where they have one length
        ("until", "f8", LANES),  # the lane pauses when its clock gets here
        ("due", "f8", LANES),  # when the next catastrophe comes, if that is still ahead
        *[(word, "u4", LANES) for word in ("s0", "s1", "s2", "s3")],  # generator state
        # What a rule needs within one burst, with a row for each update.
        ("bits", "u4", (BURST, LANES)),
        ("noise", "f4", (BURST, LANES)),
        ("path", "f8", (BURST + 1, LANES)),  # the state before each update, were there no death
        ("times", "f8", (BURST + 1, LANES)),  # and the clock
        ("grown", "f8", (SHORT_BURST, LANES)),  # the state after a step, before its jump
        ("jumps", "f8", (SHORT_BURST, LANES)),
        *[(f"fatal_{part}", "f8", LANES) for part in ("start", "end", "length")],  # of a last step
        ("trial", "i8", LANES),
        ("stop", "i8", LANES),  # index of the stop that the lane is heading for
        ("key", "u8", 2),
        ("started", "i8"),
        ("finished", "i8"),
        ("parameters", PARAMETERS),
    ]
)


def empty_workspace(layout: np.dtype = WORKSPACE) -> np.ndarray:
    """One workspace, with no trial in any lane, at an address that suits aligned vectors."""
    buffer = np.zeros(layout.itemsize + 64, np.uint8)
    offset = -buffer.ctypes.data % 64
    work = buffer[offset : offset + layout.itemsize].view(layout)
    work["trial"] = IDLE
    return work


KIND = np.dtype([("bits", "i8"), ("jump", "f8")])
"""A kind of catastrophe: the least random word that selects it, and its effect on the state."""

TRIAL = np.dtype([("number", "i8"), ("start", "f8"), ("threshold", "f8"), ("death", "f8")])
