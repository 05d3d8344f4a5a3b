"""Compile one kernel to machine code on standard output: `python -m … PACKAGE NAME`.

Standard input holds the recipe of a generated kernel, and is empty for any other.

This runs in a process of its own, in which numba is told not to optimise (NUMBA_OPT=0): it would
do so again for each helper. The whole kernel is optimised once, here.
"""

import gc
import sys
from importlib import import_module

import llvmlite.binding as llvm
import numba

from .cpu import target_cpu, target_machine
from .loading import ENTRY_POINT


def machine_code(package: str, name: str, recipe: str = "") -> bytes:
    """The package's `entries` has KERNELS by name, their SIGNATURE, and MAY_USE_LIBM.

    Given a recipe, its `generated` makes the kernel and gives the signature.
    """
    entries = import_module(f"..{package}.kernels.entries", __package__)
    if recipe:
        kernel, signature = entries.generated(recipe)
    else:
        kernel, signature = entries.KERNELS[name], entries.SIGNATURE
    compiled = numba.cfunc(signature, error_model="numpy", forceinline=True)(kernel)
    module = llvm.parse_assembly(compiled.inspect_llvm())
    for function in module.functions:
        if function.name == compiled.native_name:
            function.name = ENTRY_POINT
        elif not function.is_declaration:
            function.linkage = "internal"

    machine = target_machine(*target_cpu())
    tuning = llvm.create_pipeline_tuning_options(3)
    tuning.loop_vectorization = tuning.loop_unrolling = False  # slower to compile, and no faster
    builder = llvm.create_pass_builder(machine, tuning)
    passes = builder.getModulePassManager()
    if recipe:  # of a function that makes many calls, LLVM sees only now that none can raise
        passes.add_ipsccp_pass()
        passes.add_simplify_cfg_pass()
    # Drop numba's unused support code, so that the kernel loads without numba.
    passes.add_refprune_pass()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, builder)
    calls = {f.name for f in module.functions if f.is_declaration and "llvm." not in f.name}
    if runtime := {call for call in calls if call.startswith(("Py", "NRT", "numba"))}:
        raise RuntimeError(f"{name} may neither allocate nor raise, but it calls {runtime}")
    if not entries.MAY_USE_LIBM and (inexact := calls - {"sqrt", "sqrtf"}):
        raise RuntimeError(f"{name} must round alike on every machine, but it calls {inexact}")
    return bytes(machine.emit_object(module))


if __name__ == "__main__":
    gc.disable()  # the process is brief
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]  # numba would load it, for BLAS
    sys.stdout.buffer.write(machine_code(sys.argv[1], sys.argv[2], sys.stdin.read()))
