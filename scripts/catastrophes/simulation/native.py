"""Compile each kernel once, and load it without importing numba.

Starting numba takes longer than most shards do, and its own cache neither sees edits to helpers
in other files nor survives concurrent writers. So a kernel is kept as one file of machine code,
named by its sources and its CPU, and llvmlite alone loads it.
"""

import ctypes
import fcntl
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path

import llvmlite
import llvmlite.binding as llvm

from .. import files

ENTRY_POINT = "catastrophes_kernel"
POINTER, SIZE = ctypes.c_void_p, ctypes.c_int64
C_SIGNATURE = ctypes.CFUNCTYPE(None, POINTER, POINTER, SIZE, POINTER, SIZE, POINTER)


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


def target_cpu() -> tuple[str, str]:
    """The CPU's name and features, with numba's environment variables taking precedence."""
    if name := os.environ.get("NUMBA_CPU_NAME"):
        return name, os.environ.get("NUMBA_CPU_FEATURES", "")
    features = ""
    with suppress(RuntimeError):  # LLVM cannot list them on every platform
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_host_cpu_name(), os.environ.get("NUMBA_CPU_FEATURES", features)


def target_machine(cpu: str, features: str) -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(cpu, features, opt=3, jit=True)


def compile_kernel(rule: str) -> bytes:
    cpu, features = target_cpu()
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")}
    environment |= {"NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": features}
    result = subprocess.run(
        [sys.executable, "-m", f"{__package__}.kernels.build", rule, cpu, features],
        cwd=files.PACKAGE.parent,
        env=environment,
        capture_output=True,
        check=False,
    )
    if result.returncode:
        raise RuntimeError(f"compiling {rule} failed:\n{result.stderr.decode()}")
    return result.stdout


def cached_code(rule: str) -> bytes:
    """The kernel's machine code. The cache only saves time, so any fault in it means compiling."""
    identity = (
        files.source_digest("simulation"),
        llvmlite.__version__,
        sys.platform,
        *target_cpu(),
    )
    path = cache_folder() / f"{rule}-{files.digest(*map(str.encode, identity))}.kernel"
    with ExitStack() as stack:
        with suppress(OSError):  # without locks, several jobs compile; that is safe too
            path.parent.mkdir(parents=True, exist_ok=True)
            fcntl.flock(stack.enter_context(path.with_suffix(".lock").open("a")), fcntl.LOCK_EX)
        with suppress(OSError):
            checksum, _, code = path.read_bytes().partition(b"\n")
            if checksum == files.digest(code).encode():
                return code
        code = compile_kernel(rule)
        with suppress(files.FileError), files.atomic(path) as file:
            file.write(files.digest(code).encode() + b"\n" + code)
        return code


@cache
def _engine(rule: str) -> llvm.ExecutionEngine:
    """Cached, as the code lives only as long as its engine."""
    code = cached_code(rule)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine(*target_cpu()))
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


def load_kernel(rule: str) -> Callable[..., None]:
    return C_SIGNATURE(_engine(rule).get_function_address(ENTRY_POINT))
