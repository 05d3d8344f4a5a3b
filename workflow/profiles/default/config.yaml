# Snakemake finds this through the `profiles` link beside the Snakefile.
scheduler: greedy # jobs are independent and single-threaded; the ILP only adds delay
rerun-incomplete: true # after a kill, redo what was under way rather than stop and ask
# All but source-cache, which Snakemake would keep in the home folder, even a read-only one.
shared-fs-usage:
  - input-output
  - persistence
  - software-deployment
  - software-deployment-cache
  - sources
  - storage-local-copies
