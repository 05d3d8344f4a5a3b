# CATASTROPHES_SCHEDULER=pbs snakemake --profile workflow/profiles/generic
# schedulers.py holds the commands for pbs, sge, lsf and slurm.
executor: cluster-generic
cluster-generic-submit-cmd: submit.py
cluster-generic-status-cmd: status.py
cluster-generic-cancel-cmd: cancel.py
jobs: 100
cores: 1 # a batch runs its shards in turn
group-components: [shards=25] # the most shards in a batch
retries: 2 # each doubles the memory and time that the rules ask for
latency-wait: 60
show-failed-logs: true
