"""Loading kernels in unusual company: threads, no fcntl, other CPUs."""

import json
import os
import platform
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from test_simulation import KERNELS, LES, POPULATIONS, cell_of

from catastrophes import files
from catastrophes.native.cpu import slow_cpu_warning
from catastrophes.native.loading import Kernels
from catastrophes.simulation.run import simulate
from runner import ROOT

x86 = pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="names x86 CPUs")


def run_python(script, *arguments, **settings):
    command, environment = [sys.executable, "-c", script, *arguments], os.environ | settings
    result = subprocess.run(
        command, env=environment, cwd=ROOT / "scripts", capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stderr
    return result


def test_first_calls_may_come_from_many_threads_and_need_no_fcntl():
    script = """
import sys, threading
sys.modules["fcntl"] = None
sys.setswitchinterval(1e-5)
from concurrent.futures import ThreadPoolExecutor
import catastrophes as c
from catastrophes.native.loading import Kernels
loads, link, start = [], Kernels._link, threading.Barrier(8)
Kernels._link = lambda self, code: loads.append(code) or link(self, code)
def times(seed):
    model = c.LRC(0.3, 1000, 0.1, 0.2) if seed % 2 else c.LES(1, 100, 1.2)
    return c.extinction_times(model, 5000, seed=seed).tolist()
with ThreadPoolExecutor(8) as pool:
    together = list(pool.map(lambda seed: (start.wait(), times(seed))[1], range(8)))
print(together == [times(seed) for seed in range(8)], len(loads))
"""
    assert run_python(script).stdout == "True 2\n"


@x86
@pytest.mark.parametrize(
    ("name", "features", "warns"),
    [("nehalem", "", True), ("haswell", "", False), ("haswell", "-fma", True)],
)
def test_a_cpu_without_fma_is_named_as_the_cause(name, features, warns, monkeypatch):
    monkeypatch.setenv("NUMBA_CPU_NAME", name)
    monkeypatch.setenv("NUMBA_CPU_FEATURES", features)
    assert ("(FMA)" in (slow_cpu_warning() or "")) == warns


@x86
@pytest.mark.parametrize(
    ("cpu", "cells"),
    [
        ("generic", [cell_of("extinction", LES, timing=True)]),
        pytest.param("generic", [*KERNELS, *POPULATIONS], marks=pytest.mark.slow),
        pytest.param("haswell", [*KERNELS, *POPULATIONS], marks=pytest.mark.slow),
    ],
)
def test_instruction_set_changes_no_number(cpu, cells, tmp_path):
    if cpu == "haswell" and slow_cpu_warning():
        pytest.skip("this CPU cannot run AVX2")
    cells = [*cells, cell_of("power_sums", LES, duration=2, points=2)]
    script = """
import sys, json, numpy as np
from catastrophes.simulation.cell import Cell
from catastrophes.simulation.run import simulate
cells = [Cell.from_dict(fields) for fields in json.loads(sys.argv[2])]
np.savez(sys.argv[1], *[simulate(cell, 0, 5000) for cell in cells])
"""
    path, described = tmp_path / "other.npz", json.dumps([cell.to_dict() for cell in cells])
    result = run_python(script, path, described, NUMBA_CPU_NAME=cpu, NUMBA_CPU_FEATURES="")
    assert result.stderr.count("no fused multiply-add") == (cpu == "generic")
    with np.load(path) as other:
        for cell, values in zip(cells, other.values(), strict=True):
            np.testing.assert_array_equal(values, simulate(cell, 0, 5000))


def test_sources_that_change_under_a_process_are_not_compiled_for_it(monkeypatch):
    kernels = Kernels("simulation", ("simulation",), None)
    assert kernels.digest == files.source_digest("simulation")
    monkeypatch.setattr(files, "source_digest", lambda name: "edited")
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: subprocess.CompletedProcess([], 0, b""))
    with pytest.raises(files.FileError, match="changed during the run"):
        kernels.machine_code("milstein")


def test_the_cache_is_by_cpu_and_sources_mends_itself_and_may_be_unwritable(tmp_path, monkeypatch):
    compiled, kernels = [], Kernels("simulation", ("simulation",), None)
    monkeypatch.setattr(Kernels, "_compile", lambda _, name, __: compiled.append(name) or b"code")
    monkeypatch.setenv("CATASTROPHES_CACHE", str(tmp_path))
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(kernels.machine_code, ["milstein"] * 4)) == {b"code"}
    assert len(compiled) == 1
    (stored,) = tmp_path.glob("*.kernel")
    stored.write_bytes(stored.read_bytes()[:-1])
    assert (kernels.machine_code("milstein"), len(compiled)) == (b"code", 2)
    monkeypatch.setenv("NUMBA_CPU_NAME", "another")
    assert (kernels.machine_code("milstein"), len(compiled)) == (b"code", 3)
    edited = Kernels("simulation", ("simulation/kernels",), None)
    assert (edited.machine_code("milstein"), len(compiled)) == (b"code", 4)
    assert len(list(tmp_path.glob("*.kernel"))) == 3
    monkeypatch.setenv("CATASTROPHES_CACHE", str(stored / "not a folder"))
    assert kernels.machine_code("milstein") == b"code"


@pytest.mark.parametrize(
    ("part", "other"),
    [
        ("importlib.metadata.version", lambda name: "0.1"),  # numba's
        ("llvmlite.__version__", "0.1"),
        ("llvmlite.binding.llvm_version_info", (1, 0, 0)),
        ("llvmlite.binding.get_process_triple", lambda: "riscv64-unknown-linux-gnu"),
    ],
)
def test_another_compiler_or_architecture_gets_its_own_kernel(part, other, tmp_path, monkeypatch):
    kernels, codes = Kernels("simulation", ("simulation",), None), iter([b"first", b"second"])
    monkeypatch.setattr(Kernels, "_compile", lambda _, name, recipe: next(codes))
    monkeypatch.setenv("CATASTROPHES_CACHE", str(tmp_path))
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")  # a name that every architecture has
    assert kernels.machine_code("milstein") == b"first"
    with monkeypatch.context() as elsewhere:
        elsewhere.setattr(part, other)
        assert kernels.machine_code("milstein") == b"second"
    assert kernels.machine_code("milstein") == b"first"
