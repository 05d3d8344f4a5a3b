"""The models that a fit averages: each kind of growth, without and with catastrophes.

Start at `growth`, which has one record for each kind.
"""
