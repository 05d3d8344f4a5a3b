# Snakemake finds this through the `profiles` link beside the Snakefile.
scheduler: greedy # jobs are independent and single-threaded; the ILP only adds delay
# Outputs appear whole and are named or signed by what decides them. So a failed or killed job's
# finished files are good, and Snakemake's own records of a file need not be asked.
keep-incomplete: true
ignore-incomplete: true
rerun-incomplete: true # never wait for an earlier run's cluster job
rerun-triggers: [mtime]
max-checksum-file-size: 0
# All but source-cache, which Snakemake would keep in the home folder, even a read-only one.
shared-fs-usage:
  - input-output
  - persistence
  - software-deployment
  - software-deployment-cache
  - sources
  - storage-local-copies
