# snakemake --profile workflow/profiles/slurm
# Add your site's needs with --default-resources slurm_account=… slurm_partition=…
executor: slurm
jobs: 100
cores: 1 # the jobs of a group run in turn; with more, it would reserve a CPU for each
config: [batch_seconds=60]
# How many jobs that do not wait on each other go as one. Each adds a minute or more to its time.
group-components: [shards=5, answers=5, tables=8, figures=8]
retries: 2 # each doubles the memory and time that the rules ask for
latency-wait: 60
show-failed-logs: true

# As in ../default/config.yaml, which Snakemake leaves out if this is the --workflow-profile.
scheduler: greedy
rerun-incomplete: true
shared-fs-usage:
  - input-output
  - persistence
  - software-deployment
  - software-deployment-cache
  - sources
  - storage-local-copies
