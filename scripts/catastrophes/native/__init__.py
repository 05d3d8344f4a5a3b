"""Compile each kernel once, cache its machine code, and load it without importing numba.

Starting numba takes longer than most shards do, and its own cache neither sees edits to helpers
in other files nor survives concurrent writers. So a kernel is kept as one file of machine code,
named by its sources, its compiler and its CPU, and llvmlite alone loads it.
"""
