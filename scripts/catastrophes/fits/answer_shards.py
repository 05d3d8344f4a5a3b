"""A series' result on disk. The worker of the rule `answer`.

These shards are cheap to make again, and lie in a folder that is named by the code that made them.
So no version reads another's.
"""

from pathlib import Path

import numpy as np

from .. import files
from ..dag import archives, records
from ..dag.plans import Order
from ..inference import native
from . import shards
from .answering import answer
from .failures import NOT_THE_SERIES, failure
from .questions import Questions
from .results import Result

FORMAT = 2


def write(order: Order[Questions]) -> None:
    fitted = shards.read(*order.needs)
    result = Result(fitted.posterior.caveats)
    if fitted.posterior.usable:
        for kernel in native.FILTER, native.FUTURES:  # a failure to compile is not the series'
            kernel.load()
        try:
            result = answer(fitted, order.record)
        except NOT_THE_SERIES:
            raise
        except Exception as error:
            result = Result((failure(error),))
    text = np.frombuffer(records.encode(result).encode(), np.uint8)
    archives.write(order.path, {"format": FORMAT} | _identity(order), {"result": text})


def check(order: Order[Questions]) -> None:
    identity = _identity(order)
    archives.read(order.path, FORMAT, lambda header: identity.items() <= header.items(), _parsed)


def _identity(order: Order[Questions]) -> archives.Header:
    """A fit that was made again keeps its name, but may differ: the first may have failed."""
    return {"name": Path(order.path).stem, "fit": files.checksum(*order.needs)}


def _parsed(header: archives.Header, arrays: archives.Arrays) -> Result:
    result: Result = records.decode(arrays["result"].tobytes())
    return result


def read(path: str) -> Result:
    return archives.read(path, FORMAT, lambda header: header["name"] == Path(path).stem, _parsed)
