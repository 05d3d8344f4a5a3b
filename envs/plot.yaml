# Pinned to requirements.txt; a test keeps the two in step.
channels:
  - conda-forge
dependencies:
  - python=3.11
  - matplotlib-base=3.11.2
  - numpy=2.4.6
  - pandas=3.0.6
  - seaborn-base=0.13.2
variables:
  PYTHONNOUSERSITE: 1 # or what `pip install --user` left would override the pins
