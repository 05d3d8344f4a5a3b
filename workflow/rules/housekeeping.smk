onstart:
    logger.info(progress.forecast(PIPELINE))
    settings = workflow.output_settings
    if not (settings.verbose or settings.printshellcmds):
        progress.summarise(logger)


onsuccess:
    for path in housekeeping.retire_studies(PIPELINE):
        logger.info(f"Removed {path}: its study is no longer in the config.")


rule prune:
    log:
        PIPELINE.path("results/logs/prune.log"),
    localrule: True
    run:
        print(housekeeping.prune(PIPELINE))
