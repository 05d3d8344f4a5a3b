"""From a kernel's name to a function that Python can call. llvmlite is imported only on use."""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any

from .. import files
from .cache import cached
from .cpu import target_cpu, target_machine

ENTRY_POINT = "catastrophes_kernel"

_loading = threading.Lock()


def toolchain() -> tuple[str, ...]:
    """What turns a kernel's source into machine code.

    pip and conda ship one llvmlite with different builds of LLVM. The triple names the build's
    vendor, the system and the CPU's architecture, which a CPU called "generic" leaves open.
    """
    from importlib.metadata import version  # numba itself is slow to import

    import llvmlite
    import llvmlite.binding as llvm

    build = str(llvm.llvm_version_info), llvm.get_process_triple()
    return version("numba"), llvmlite.__version__, *build


@dataclass
class Kernels:
    """The kernels that `package.kernels.entries` lists."""

    package: str
    sources: tuple[str, ...]  # all that their machine code depends on
    prototype: Callable[[int], Any]  # their C signature, for ctypes
    # Each function, with the engine that its code lives in.
    _loaded: dict[tuple[str, str], tuple[Any, Any]] = field(default_factory=dict)

    @cached_property
    def digest(self) -> str:
        """Of the sources that this process runs, whatever becomes of the files."""
        return files.source_digest(*self.sources)

    def require_sources(self, digest: str) -> None:
        if digest != self.digest:
            raise files.FileError("the kernel sources changed during the run; start it again.")

    def load(self, name: str, recipe: str = "") -> Any:
        """The kernel of this name, or the one that the package generates from a recipe.

        Loads each once: a second copy would free the code that another thread is running.
        """
        if (name, recipe) not in self._loaded:
            with _loading:
                if (name, recipe) not in self._loaded:
                    self._loaded[name, recipe] = self._link(self.machine_code(name, recipe))
        return self._loaded[name, recipe][0]

    def machine_code(self, name: str, recipe: str = "") -> bytes:
        compiler = files.source_digest("native"), *toolchain(), *target_cpu()
        identity = files.digest(*map(str.encode, (self.digest, recipe, *compiler)))
        return cached(f"{name}-{identity}", partial(self._compile, name, recipe))

    def _compile(self, name: str, recipe: str) -> bytes:
        logging.getLogger(__name__).info(
            "Compiling a model's formulas. It takes some seconds, once for each new set of them."
            if recipe
            else f"Compiling the kernel {name} for this machine. "
            "It takes some seconds, and only once."
        )
        cpu, features = target_cpu()
        # Numba's other switches would add checks that raise, or turn compiling off.
        environment = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")}
        environment |= {"NUMBA_CPU_NAME": cpu, "NUMBA_CPU_FEATURES": features, "NUMBA_OPT": "0"}
        result = subprocess.run(
            [sys.executable, "-m", f"{__package__}.compiler", self.package, name],
            cwd=files.PACKAGE.parent,
            env=environment,
            input=recipe.encode(),
            capture_output=True,
            check=False,
        )
        self.require_sources(files.source_digest(*self.sources))
        if result.returncode:
            raise RuntimeError(f"compiling {name} failed:\n{result.stderr.decode()}")
        return result.stdout

    def _link(self, code: bytes) -> tuple[Any, Any]:
        import llvmlite.binding as llvm

        machine = target_machine(*target_cpu())
        # use_lmm loads the code and its constants in one block, as its code model needs.
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine, use_lmm=True)
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        return self.prototype(engine.get_function_address(ENTRY_POINT)), engine
