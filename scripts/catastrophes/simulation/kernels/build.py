"""Compile one kernel to machine code on standard output: `python -m … RULE CPU FEATURES`.

This runs in a process of its own, in which numba is told not to optimise (NUMBA_OPT=0): it would
do so again for each helper. The whole kernel is optimised once, here.
"""

import gc
import sys

import llvmlite.binding as llvm
import numba

from ..cpu import target_machine
from ..native import ENTRY_POINT
from . import population, rules
from .lanes import SIGNATURE, kernel_for

RULES = {
    "lrc_jumps": (rules.lrc_jumps, rules.u_is_alive),
    "les_splitting": (rules.les_splitting, rules.u_is_alive),
    "bernoulli_euler": (rules.bernoulli_euler, rules.x_is_alive),
    "milstein": (rules.milstein, rules.x_is_alive),
    "logistic_population": (population.logistic_population, rules.u_is_alive),
    "exponential_population": (population.exponential_population, rules.x_is_alive),
}


def machine_code(rule: str, cpu: str, features: str) -> bytes:
    compiled = numba.cfunc(SIGNATURE, error_model="numpy", forceinline=True)(
        kernel_for(*RULES[rule])
    )
    module = llvm.parse_assembly(compiled.inspect_llvm())
    for function in module.functions:
        if function.name == compiled.native_name:
            function.name = ENTRY_POINT
        elif not function.is_declaration:
            function.linkage = "internal"

    machine = target_machine(cpu, features, compact=True)
    tuning = llvm.create_pipeline_tuning_options(3)
    tuning.loop_vectorization = tuning.loop_unrolling = False  # slower to compile, and no faster
    builder = llvm.create_pass_builder(machine, tuning)
    passes = builder.getModulePassManager()
    # Drop numba's unused support code, so that the kernel loads without numba.
    passes.add_refprune_pass()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, builder)
    calls = {f.name for f in module.functions if f.is_declaration and "llvm." not in f.name}
    if foreign := calls - {"sqrt", "sqrtf"}:  # the rest of libm rounds differently by machine
        raise RuntimeError(f"{rule} may not allocate, raise or use libm, but it calls {foreign}")
    return bytes(machine.emit_object(module))


if __name__ == "__main__":
    gc.disable()  # the process is brief
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]  # numba would load it, for BLAS
    sys.stdout.buffer.write(machine_code(*sys.argv[1:]))
