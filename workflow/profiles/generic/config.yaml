# CATASTROPHES_SCHEDULER=pbs snakemake --profile workflow/profiles/generic
# schedulers.py holds the commands for pbs, torque, sge, lsf and slurm.
executor: cluster-generic
# Snakemake would pass these paths to a shell unquoted, and relative to a folder that -d leaves.
# So the folder is found from the options that named it.
__use_yte__: true
__definitions__:
  - import shlex
  - from pathlib import Path
  - from snakemake.cli import get_argument_parser, get_profile_dir
  - options = get_argument_parser().parse_known_args()[0]
  - names = [*(options.profile or []), options.workflow_profile or "default"]
  - folders = [found[0] for found in map(get_profile_dir, names) if found]
  # --workflow-profile also looks in profiles/, here and beside the Snakefile.
  - beside = Path(options.snakefile or "Snakefile").parent
  - folders += [Path("profiles", names[-1]), beside / "profiles" / names[-1]]
  - here = next(folder.resolve() for folder in folders if (folder / "submit.py").exists())
cluster-generic-submit-cmd: ?shlex.quote(str(here / "submit.py"))
cluster-generic-status-cmd: ?shlex.quote(str(here / "status.py"))
cluster-generic-cancel-cmd: ?str(here / "cancel.py") # run without a shell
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
