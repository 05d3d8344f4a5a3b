"""A fit on disk: a NumPy archive of a JSON `header`, the posterior's arrays and its history."""

import json
from pathlib import Path

import numpy as np

from .. import files
from ..dag.plans import Order
from ..inference.hindsight import History, history
from ..inference.posterior import FORMAT, Posterior
from ..inference.settings import Settings
from .records import Data

HISTORY = "history_"


def write(order: Order[Data]) -> None:
    from ..inference.averaging import infer  # reading must not wait for scipy

    data = order.record
    posterior = infer(data.times, data.counts, Settings(**data.settings), data.replicate)
    header, arrays = posterior.to_arrays()
    if posterior.usable:
        arrays |= {HISTORY + name: values for name, values in vars(history(posterior)).items()}
    with files.atomic(order.path) as file:
        text = json.dumps(header | {"name": Path(order.path).stem})
        np.savez(file, header=text, **arrays)  # type: ignore[arg-type]


def read(path: str) -> tuple[Posterior, History | None]:
    try:
        with open(path, "rb") as file, np.load(file) as archive:
            arrays = dict(archive)
        header = json.loads(arrays.pop("header").item())
        if header["format"] != FORMAT:
            fault = f"has format {header['format']}, but this version reads format {FORMAT}"
        elif header["name"] != Path(path).stem:
            fault = "holds another fit than its name says"
        else:
            past = {k.removeprefix(HISTORY): v for k, v in arrays.items() if k.startswith(HISTORY)}
            return Posterior.from_arrays(header, arrays), History(**past) if past else None
    except Exception as error:  # damage surfaces as almost any exception type
        fault = f"is damaged ({type(error).__name__})"
    raise files.FileError(f"shard {path} {fault}. Delete that file and run again to recompute it.")
