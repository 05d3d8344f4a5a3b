# Snakemake's own environment, for runs with --sdm conda: conda env create --file envs/driver.yaml
# Exact versions are those of requirements.txt; a test keeps the two in step.
name: catastrophes
channels:
  - conda-forge
dependencies:
  - python=3.11
  - conda>=24.7.1 # Snakemake needs it, even where mamba built this environment
  - charset-normalizer
  - matplotlib-base # to check a `style` file before any job
  - numpy=2.4.6
  - pip
  - pydantic
  - pyyaml
  - scipy=1.17.1
  - tqdm
  - pip: # conda-forge lacks these, or these versions
      - python-calamine==0.11.0
      - snakemake==9.27.2
      - snakemake-executor-plugin-cluster-generic==1.0.9
      - snakemake-executor-plugin-slurm==2.8.0
