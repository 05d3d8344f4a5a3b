import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import catastrophes as c
from catastrophes import files
from catastrophes.simulation.cell import Cell
from catastrophes.simulation.shards import Shard, read_shard, write_shard
from runner import ROOT

CELL = Cell("extinction", c.LRC(1, 100, 0.2, 0.1), "exact", 1, 10.0, 1.0)
SHARD = Shard(CELL, 0, 50, files.source_digest("simulation"))


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    path = tmp_path_factory.mktemp("shards") / "shard.npz"
    write_shard(SHARD, path)
    return path


@given(st.floats(0, 1, exclude_max=True), st.booleans())
def test_damage_is_refused_or_harmless(stored, where, truncate):
    data, damaged = bytearray(stored.read_bytes()), stored.with_name("damaged.npz")
    data[position := int(where * len(data))] ^= 0x10
    damaged.write_bytes(data[:position] if truncate else data)
    try:
        outcome = read_shard(damaged, SHARD.name)[1].tolist()
    except files.FileError as error:
        outcome = "refused" if f"{damaged} is damaged" in str(error) else error
    assert outcome in ("refused", None if truncate else read_shard(stored)[1].tolist())


@pytest.mark.parametrize("change", [{"cell": replace(CELL, seed=2)}, {"stop": 60}, {"code": "0"}])
def test_a_foreign_shard_is_refused(stored, change):
    with pytest.raises(files.FileError, match="other trials"):
        read_shard(stored, replace(SHARD, **change).name)


def test_a_later_format_is_refused(tmp_path):
    np.savez(tmp_path / "later.npz", header=json.dumps({"format": 2}), values=[1])
    with pytest.raises(files.FileError, match="format 2"):
        read_shard(tmp_path / "later.npz")


def test_a_stored_format_1_shard_opens_and_is_reproduced():
    """Fails if a change alters the numbers that a seed gives."""
    from catastrophes.simulation.run import simulate

    paths = sorted((ROOT / "tests/data").glob("format1-*.npz"))
    assert len(paths) == 4
    for header, values in map(read_shard, paths):
        shard = Shard.from_dict(header["shard"])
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
