# Pinned to requirements.txt; a test keeps the two in step.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - llvmlite=0.50.0
  - numba=0.68.0
  - numpy=2.4.6
variables:
  PYTHONNOUSERSITE: 1 # or what `pip install --user` left would override the pins
