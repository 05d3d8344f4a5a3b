onsuccess:
    for path in housekeeping.retire_studies(RUN.root, RUN.jobs):
        logger.info(f"Removed {path}: its study is no longer in the config.")


rule prune:
    log:
        RUN.path("results/logs/prune.log"),
    localrule: True
    run:
        print(housekeeping.prune(RUN.root, RUN.jobs))
