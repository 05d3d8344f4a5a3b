# snakemake --profile workflow/profiles/slurm
# Add your site's needs with --default-resources slurm_account=… slurm_partition=…
executor: slurm
jobs: 100
cores: 1 # a batch runs its shards in turn; with more, it would reserve a CPU for each
group-components: [shards=25] # the most shards in a batch
retries: 2 # each doubles the memory and time that the rules ask for
latency-wait: 60
show-failed-logs: true
