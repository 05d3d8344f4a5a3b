# CATASTROPHES_SCHEDULER=pbs snakemake --profile workflow/profiles/generic
# schedulers.py holds the commands for pbs, torque, sge, lsf and slurm.
executor: cluster-generic
# Snakemake would pass these paths to a shell unquoted, and relative to a folder that -d leaves.
# Its template engine tells a profile its own place only through the argument of process_yaml.
__use_yte__: true
__definitions__:
  - import inspect, pathlib, shlex
  - callers = [call.frame.f_locals for call in inspect.stack(0) if call.function == "process_yaml"]
  - here = pathlib.Path(callers[0]["file_or_str"].name).resolve().parent
cluster-generic-submit-cmd: ?shlex.quote(str(here / "submit.py"))
cluster-generic-status-cmd: ?shlex.quote(str(here / "status.py"))
cluster-generic-cancel-cmd: ?str(here / "cancel.py") # run without a shell
jobs: 100
cores: 1 # a batch runs its shards in turn
group-components: [shards=25] # the most shards in a batch
retries: 2 # each doubles the memory and time that the rules ask for
latency-wait: 60
show-failed-logs: true
