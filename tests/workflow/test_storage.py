import errno
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import catastrophes as c
from catastrophes import files
from catastrophes.dag import shards
from catastrophes.dag.plans import Order
from catastrophes.dag.shards import Shard
from catastrophes.simulation.cell import Cell
from runner import ROOT

CELL = Cell("extinction", c.LRC(1, 100, 0.2, 0.1), "exact", 1, 10.0, 1.0)
SHARD = Shard(CELL, 0, 50, shards.code_digest())


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    path = tmp_path_factory.mktemp("shards") / f"{SHARD.name}.npz"
    shards.write(Order(str(path), "simulate", SHARD, 0, 0))
    return path


def placed(folder, shard, data):
    """A file under the name that the store would give this shard."""
    path = folder / f"{shard.name}.npz"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


@given(st.floats(0, 1, exclude_max=True), st.booleans())
def test_damage_is_refused_or_harmless(stored, where, truncate):
    data = bytearray(stored.read_bytes())
    data[position := int(where * len(data))] ^= 0x10
    damaged = placed(stored.parent / "damaged", SHARD, data[:position] if truncate else data)
    try:
        outcome = shards.read(damaged)[1].tolist()
    except files.FileError as error:
        outcome = "refused" if f"{damaged} is damaged" in str(error) else error
    assert outcome in ("refused", None if truncate else shards.read(stored)[1].tolist())


@pytest.mark.parametrize("change", [{"cell": replace(CELL, seed=2)}, {"stop": 60}, {"code": "0"}])
def test_a_foreign_shard_is_refused(stored, change, tmp_path):
    with pytest.raises(files.FileError, match="other than its name"):
        shards.read(placed(tmp_path, replace(SHARD, **change), stored.read_bytes()))


def test_a_later_format_is_refused(tmp_path):
    np.savez(tmp_path / "later.npz", header=json.dumps({"format": 2}), values=[1])
    with pytest.raises(files.FileError, match="format 2"):
        shards.read(tmp_path / "later.npz")


def test_a_stored_format_1_shard_opens_and_is_reproduced(tmp_path):
    """Fails if a change alters the numbers that a seed gives."""
    from catastrophes.simulation.run import simulate

    paths = sorted((ROOT / "tests/data").glob("format1-*.npz"))
    assert len(paths) == 4
    for path in paths:
        with np.load(path) as archive:
            shard = Shard.from_dict(json.loads(archive["header"].item())["shard"])
        values = shards.read(placed(tmp_path, shard, path.read_bytes()))[1]
        np.testing.assert_array_equal(simulate(shard.cell, shard.start, shard.stop), values)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("old")

    def write():
        with files.atomic(path) as file:
            file.write(b"half")
            raise OSError(28, "No space left on device")

    with pytest.raises(files.FileError, match=r"table\.csv: No space left"):
        write()
    assert [p.read_text() for p in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("number", "remedy"), [(errno.ENOSPC, "Make room"), (errno.EROFS, "Make that folder writable")]
)
def test_a_failed_write_names_the_remedy_for_its_cause(tmp_path, number, remedy):
    with pytest.raises(files.FileError, match=remedy), files.atomic(tmp_path / "table.csv"):
        raise OSError(number, "on purpose")
