"""Compile one kernel to machine code on standard output: `python -m … RULE CPU FEATURES`.

This runs in a process of its own because it sets global LLVM options.
"""

import sys

import llvmlite.binding as llvm
import numba

from ..native import ENTRY_POINT, target_machine
from .lanes import SIGNATURE, kernel_for
from .rules import RULES


def machine_code(rule: str, cpu: str, features: str) -> bytes:
    # Left alone, LLVM sizes vectors for float64 and runs the float32 work at half width.
    llvm.set_option("", "-force-vector-width=8")
    llvm.set_option("", "-force-vector-interleave=1")
    compiled = numba.cfunc(SIGNATURE, error_model="numpy", forceinline=True)(
        kernel_for(*RULES[rule])
    )
    module = llvm.parse_assembly(compiled.inspect_llvm())
    for function in module.functions:
        if function.name == compiled.native_name:
            function.name = ENTRY_POINT
        elif not function.is_declaration:
            function.linkage = "internal"

    # Drop numba's unused support code, so that the kernel loads without numba.
    machine = target_machine(cpu, features)
    passes = llvm.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    calls = {f.name for f in module.functions if f.is_declaration and "llvm." not in f.name}
    if foreign := calls - {"sqrt", "sqrtf"}:  # the rest of libm rounds differently by machine
        raise RuntimeError(f"{rule} may not allocate, raise or use libm, but it calls {foreign}")
    return bytes(machine.emit_object(module))


if __name__ == "__main__":
    sys.stdout.buffer.write(machine_code(*sys.argv[1:]))
