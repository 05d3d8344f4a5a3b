# Snakemake's own environment, for runs with --sdm conda: conda env create --file envs/driver.yaml
name: catastrophes
channels:
  - conda-forge
  - bioconda
dependencies:
  - python=3.11
  - snakemake-minimal=9.27.2
  - snakemake-executor-plugin-cluster-generic
  - snakemake-executor-plugin-slurm
  - charset-normalizer
  - numpy=2.4.6
  - pydantic
  - python-calamine
  - pyyaml
  - scipy=1.17.1
  - tqdm
