# snakemake --profile workflow/profiles/slurm
# Add your site's needs with --default-resources slurm_account=… slurm_partition=…
executor: slurm
jobs: 100
cores: 1 # the jobs of a group run in turn; with more, it would reserve a CPU for each
config: [batch_seconds=60]
group-components: [shards=5, tables=20] # how many jobs that do not wait on each other go as one
retries: 2 # each doubles the memory and time that the rules ask for
latency-wait: 60
show-failed-logs: true
