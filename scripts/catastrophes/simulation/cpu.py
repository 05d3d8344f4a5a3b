"""The CPU that kernels are compiled for. Light: llvmlite is imported only on use."""

import os
from contextlib import suppress
from functools import cache
from typing import Any

SOFTWARE_FMA_SLOWDOWN = 20
"""About how much longer kernels take without fused multiply-add, and so without AVX2."""

FMA_PROBE = """
declare float @llvm.fma.f32(float, float, float)
define float @probe(float %x) {
    %y = call float @llvm.fma.f32(float %x, float %x, float %x)
    ret float %y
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
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(cpu, features, opt=3, jit=True)


@cache
def has_fma(cpu: str, features: str) -> bool:
    """Asks LLVM, which knows what each name implies, whether it would have to call libm."""
    import llvmlite.binding as llvm

    machine = target_machine(cpu, features)
    return "fmaf" not in machine.emit_assembly(llvm.parse_assembly(FMA_PROBE))


def slow_cpu_warning() -> str | None:
    """What to tell the user before simulating on this machine, if anything."""
    with suppress(ImportError):  # only the environment that simulates must have llvmlite
        if not has_fma(*target_cpu()):
            return (
                "this CPU has no fused multiply-add (FMA), so simulations take up to "
                f"{SOFTWARE_FMA_SLOWDOWN} times longer than predicted; their numbers are the "
                "same. In a virtual machine, pass the host's CPU through (QEMU: -cpu host)."
            )
    return None
