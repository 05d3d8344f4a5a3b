"""Compile one kernel to machine code on standard output: `python -m … NAME`."""

import gc
import sys
from typing import Any

import llvmlite.binding as llvm
from numba import carray, cfunc, njit, types

from ...simulation.cpu import target_cpu, target_machine
from ...simulation.native import ENTRY_POINT
from .filtering import run_filter
from .passage import solve_risks

SIGNATURE = types.int64(types.CPointer(types.voidptr), types.CPointer(types.int64))


@njit(inline="always")
def table(p: Any, s: Any, i: int) -> Any:
    """The ith array, from the lists of pointers and of shapes."""
    return carray(p[i], (s[2 * i], s[2 * i + 1]), types.float64)


def filtering(p: Any, s: Any) -> Any:
    data = table(p, s, 0), table(p, s, 1), table(p, s, 2)
    results = table(p, s, 3), table(p, s, 4), table(p, s, 5)
    mixtures = table(p, s, 6), table(p, s, 7), table(p, s, 8), table(p, s, 9)
    state = carray(p[12], 1, types.uint64)
    return run_filter(*data, *results, *mixtures, table(p, s, 10), table(p, s, 11), state)


def passage(p: Any, s: Any) -> Any:
    return solve_risks(table(p, s, 0), table(p, s, 1), table(p, s, 2), table(p, s, 3))


def machine_code(name: str) -> bytes:
    kernel = {"filtering": filtering, "passage": passage}[name]
    compiled = cfunc(SIGNATURE, error_model="numpy", forceinline=True)(kernel)
    module = llvm.parse_assembly(compiled.inspect_llvm())
    module.get_function(compiled.native_name).name = ENTRY_POINT
    for function in module.functions:
        if not function.is_declaration and function.name != ENTRY_POINT:
            function.linkage = "internal"
    machine, passes = target_machine(*target_cpu()), llvm.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    if needs := [f.name for f in module.functions if f.name.startswith(("Py", "NRT", "numba"))]:
        raise RuntimeError(f"{name} may neither allocate nor raise, but it calls {needs}")
    return bytes(machine.emit_object(module))


if __name__ == "__main__":
    gc.disable()  # these two shorten the compilation, as in the simulation's build
    sys.modules["scipy.linalg"] = None  # type: ignore[assignment]
    sys.stdout.buffer.write(machine_code(sys.argv[1]))
