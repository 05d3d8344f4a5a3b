"""Trials of a model given as equations; docs/equations-methods.md explains the scheme.

There are two kernels. The one that steps the trials serves every model. It calls a small one for
the rates, which is generated from the model's formulas by way of `program`.
"""
