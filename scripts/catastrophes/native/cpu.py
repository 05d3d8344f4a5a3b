"""The CPU that kernels are compiled for. Light: llvmlite is imported only on use."""

import os
import re
from contextlib import suppress
from functools import cache
from typing import Any

SOFTWARE_FMA_SLOWDOWN = 30
"""About how much longer kernels take without fused multiply-add, and so without AVX2."""

PROBE = """
declare <16 x float> @llvm.fma.v16f32(<16 x float>, <16 x float>, <16 x float>)
define <16 x float> @probe(<16 x float> %x) {
    %y = call <16 x float> @llvm.fma.v16f32(<16 x float> %x, <16 x float> %x, <16 x float> %x)
    ret <16 x float> %y
}
"""


class SlowCPUWarning(RuntimeWarning):
    """Carries the text of `slow_cpu_warning`."""


def target_cpu() -> tuple[str, str]:
    """The CPU's name and features, with numba's environment variables taking precedence."""
    import llvmlite.binding as llvm

    if name := os.environ.get("NUMBA_CPU_NAME"):
        return name, os.environ.get("NUMBA_CPU_FEATURES", "")
    features = ""
    with suppress(RuntimeError):  # LLVM cannot list them on every platform
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_host_cpu_name(), os.environ.get("NUMBA_CPU_FEATURES", features)


def target_machine(cpu: str, features: str) -> Any:
    """Small-model code reaches its constants sooner, but must be loaded with them in one block."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    compact = re.match("x86_64.*linux", target.triple)
    options = {"codemodel": "small", "reloc": "pic"} if compact else {}
    return target.create_target_machine(cpu, features, opt=3, jit=True, **options)


@cache
def _probe(cpu: str, features: str) -> str:
    """A wide multiply-add in the CPU's assembly. Only LLVM knows what each name implies."""
    import llvmlite.binding as llvm

    return str(target_machine(cpu, features).emit_assembly(llvm.parse_assembly(PROBE)))


def has_fma() -> bool:
    return "fmaf" not in _probe(*target_cpu())  # libm's


def has_avx512() -> bool:
    return "zmm" in _probe(*target_cpu())


def slow_cpu_warning() -> str | None:
    """What to tell the user before simulating on this machine, if anything."""
    with suppress(ImportError):  # only the environment that simulates must have llvmlite
        if not has_fma():
            return (
                "this CPU has no fused multiply-add (FMA), so simulations take some "
                f"{SOFTWARE_FMA_SLOWDOWN} times longer than usual; their numbers are the "
                "same. In a virtual machine, pass the host's CPU through (QEMU: -cpu host)."
            )
    return None
