"""A fit on disk: the posterior's arrays and its history."""

from pathlib import Path

from ..dag import archives
from ..dag.plans import Order
from ..inference.posterior import FORMAT, Posterior
from ..inference.settings import Settings
from ..inference.smoothing import History, history
from .records import Data

HISTORY = "history_"


def write(order: Order[Data]) -> None:
    from ..inference.sampling.averaging import infer  # reading must not wait for scipy

    data = order.record
    posterior = infer(data.times, data.counts, Settings(**data.settings), data.replicate, data.se)
    header, arrays = posterior.to_arrays()
    if posterior.usable:
        arrays |= {HISTORY + name: values for name, values in vars(history(posterior)).items()}
    archives.write(order.path, header | {"name": Path(order.path).stem}, arrays)


def read(path: str) -> tuple[Posterior, History | None]:
    return archives.read(path, FORMAT, lambda header: header["name"] == Path(path).stem, _parsed)


def _parsed(header: archives.Header, arrays: archives.Arrays) -> tuple[Posterior, History | None]:
    past = {k.removeprefix(HISTORY): v for k, v in arrays.items() if k.startswith(HISTORY)}
    return Posterior.from_arrays(header, arrays), History(**past) if past else None
