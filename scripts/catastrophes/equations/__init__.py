"""Models given as equations: formulas as checked trees, and the parts that every model offers.

Jobs that plan or simulate import this, so it needs numpy and nothing more.
"""
