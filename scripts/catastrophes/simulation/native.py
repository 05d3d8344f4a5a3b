"""Compile each kernel once, and load it without importing numba.

Starting numba takes longer than most shards do, and its own cache neither sees edits to helpers
in other files nor survives concurrent writers. So a kernel is kept as one file of machine code,
named by its sources and its CPU, and llvmlite alone loads it.
"""

import ctypes
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import llvmlite
import llvmlite.binding as llvm

from .. import files
from .cpu import slow_cpu_warning, target_cpu, target_machine

ENTRY_POINT = "catastrophes_kernel"
POINTER, SIZE = ctypes.c_void_p, ctypes.c_int64
C_SIGNATURE = ctypes.CFUNCTYPE(None, POINTER, *[POINTER, SIZE] * 3, POINTER)


@dataclass(frozen=True)
class Kernel:
    call: Callable[..., None]
    warning: str | None  # why it is slow, if it is
    engine: llvm.ExecutionEngine  # the code lives only as long as this does


_loaded: dict[str, Kernel] = {}
_loading = threading.Lock()


def cache_folder() -> Path:
    if chosen := os.environ.get("CATASTROPHES_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "catastrophes")


def ensure_cache(fallback: str) -> None:
    """Keep kernels in `fallback` if the usual folder is read-only, so that jobs share them."""
    with suppress(OSError):
        cache_folder().mkdir(parents=True, exist_ok=True)
    if not os.access(cache_folder(), os.W_OK):
        os.environ["CATASTROPHES_CACHE"] = fallback


@cache
def sources() -> str:
    """The digest of the sources that this process runs, whatever becomes of the files."""
    return files.source_digest("simulation")


def require_sources(digest: str) -> None:
    if digest != sources():
        raise files.FileError("the kernel sources changed during the run; start it again.")


def compile_kernel(rule: str) -> bytes:
    cpu, features = target_cpu()
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")}
    environment |= {"NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": features, "NUMBA_OPT": "0"}
    result = subprocess.run(
        [sys.executable, "-m", f"{__package__}.kernels.build", rule, cpu, features],
        cwd=files.PACKAGE.parent,
        env=environment,
        capture_output=True,
        check=False,
    )
    require_sources(files.source_digest("simulation"))
    if result.returncode:
        raise RuntimeError(f"compiling {rule} failed:\n{result.stderr.decode()}")
    return result.stdout


def cached_code(rule: str) -> bytes:
    return cached(rule, sources(), compile_kernel)


def cached(name: str, digest: str, make: Callable[[str], bytes]) -> bytes:
    """A kernel's machine code. The cache only saves time, so any fault in it means compiling."""
    identity = (digest, llvmlite.__version__, sys.platform, *target_cpu())
    path = cache_folder() / f"{name}-{files.digest(*map(str.encode, identity))}.kernel"
    with ExitStack() as stack:
        with suppress(ImportError, OSError):  # without locks, several jobs compile; that is safe
            import fcntl

            path.parent.mkdir(parents=True, exist_ok=True)
            fcntl.flock(stack.enter_context(path.with_suffix(".lock").open("a")), fcntl.LOCK_EX)
        with suppress(OSError):
            checksum, _, code = path.read_bytes().partition(b"\n")
            if checksum == files.digest(code).encode():
                return code
        code = make(name)
        with suppress(files.FileError), files.atomic(path) as file:
            file.write(files.digest(code).encode() + b"\n" + code)
        return code


def _load(rule: str) -> Kernel:
    code = cached_code(rule)
    machine = target_machine(*target_cpu(), compact=True)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine, use_lmm=True)  # one block
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return Kernel(C_SIGNATURE(engine.get_function_address(ENTRY_POINT)), slow_cpu_warning(), engine)


def load_kernel(rule: str) -> Kernel:
    """Loads each rule once: a second copy would free the code that another thread is running."""
    if rule not in _loaded:
        with _loading:
            if rule not in _loaded:
                _loaded[rule] = _load(rule)
    return _loaded[rule]
