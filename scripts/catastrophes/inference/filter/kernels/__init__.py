"""The compiled filter. Only the compiler imports it, through `entries`. Start at `filtering`.

filtering     the loop over counts: predict, update, trace
prediction    a mixture's way across one gap, step by step
mesh          how many steps, on how fine a lattice
growth        one step of each kind of growth
outcomes      the sets of catastrophes that may strike in a step
lattice       how a mixture is kept small
observation   what a count says of the size
smoothing     a past drawn given all the counts

Compiled code may neither allocate nor raise. Any change in the order of its arithmetic changes
seeded results.
"""
