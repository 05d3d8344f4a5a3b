# CATASTROPHES_SCHEDULER=pbs snakemake --profile workflow/profiles/generic
# schedulers.py holds the commands for pbs, torque, sge, lsf and slurm.
executor: cluster-generic
# Snakemake would pass these paths to a shell unquoted, and relative to a folder that -d leaves.
# So the folder is found from the options that named it.
__use_yte__: true
__definitions__:
  - import shlex
  - from snakemake.cli import get_argument_parser, get_profile_dir
  - options = get_argument_parser().parse_known_args()[0]
  - folders = [get_profile_dir(name)[0] for name in options.profile or [options.workflow_profile]]
  - here = next(folder.resolve() for folder in folders if (folder / "submit.py").exists())
cluster-generic-submit-cmd: ?shlex.quote(str(here / "submit.py"))
cluster-generic-status-cmd: ?shlex.quote(str(here / "status.py"))
cluster-generic-cancel-cmd: ?str(here / "cancel.py") # run without a shell
jobs: 100
cores: 1 # the jobs of a group run in turn; with more, it would reserve a CPU for each
config: [batch_seconds=60]
group-components: [shards=5, tables=20] # how many jobs that do not wait on each other go as one
retries: 2 # each doubles the memory and time that the rules ask for
latency-wait: 60
show-failed-logs: true
