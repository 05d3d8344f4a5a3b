"""A fit on disk: the posterior's arrays and its history. The worker of the rule `fit`."""

import json
from collections.abc import Mapping
from pathlib import Path

from ..dag import archives
from ..dag.plans import Order
from ..inference import native
from ..inference.native import Array
from ..inference.posterior import FORMAT, Posterior
from ..inference.settings import Settings
from ..inference.smoothing import History
from .data import Data
from .failures import NOT_THE_SERIES, failure
from .fitted import Fitted, completed

HISTORY, WITHOUT_DOUBTFUL = "history_", "without_doubtful_counts_"  # prefixes of arrays' names


def write(order: Order[Data]) -> None:
    """A fit that fails is stored with a status that says so, and the batch goes on."""
    from ..inference.sampling.averaging import infer  # reading must not wait for scipy

    data, settings = order.record, Settings(**order.record.settings)
    native.FILTER.load()  # a failure to compile is no fault of this series
    try:
        posterior = infer(data.times, data.counts, settings, data.replicate, data.se)
        header, arrays = _packed(completed(posterior))
        _unpacked(json.loads(json.dumps(header)), arrays)  # or it would seem damaged for ever
    except NOT_THE_SERIES:
        raise
    except Exception as error:
        header, arrays = Posterior(data.laid_out(), settings, (failure(error),)).to_arrays()
    archives.write(order.path, header | {"name": Path(order.path).stem}, arrays)


def check(order: Order[Data]) -> None:
    read(order.path)


def read(path: str) -> Fitted:
    return archives.read(path, FORMAT, lambda header: header["name"] == Path(path).stem, _unpacked)


def _prefixed(prefix: str, arrays: Mapping[str, Array]) -> archives.Arrays:
    return {prefix + name: values for name, values in arrays.items()}


def _under(prefix: str, arrays: archives.Arrays) -> archives.Arrays:
    return {name.removeprefix(prefix): arrays[name] for name in arrays if name.startswith(prefix)}


def _packed(fitted: Fitted) -> tuple[archives.Header, archives.Arrays]:
    header, arrays = fitted.posterior.to_arrays()
    if fitted.history:
        arrays |= _prefixed(HISTORY, vars(fitted.history))
    if fitted.without_doubtful_counts:
        header["without_doubtful_counts"], others = fitted.without_doubtful_counts.to_arrays()
        arrays |= _prefixed(WITHOUT_DOUBTFUL, others)
    return header, arrays


def _unpacked(header: archives.Header, arrays: archives.Arrays) -> Fitted:
    past, other = _under(HISTORY, arrays), header.get("without_doubtful_counts")
    return Fitted(
        Posterior.from_arrays(header, arrays),
        History(**past) if past else None,
        Posterior.from_arrays(other, _under(WITHOUT_DOUBTFUL, arrays)) if other else None,
    )
