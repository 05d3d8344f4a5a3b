# What every table and figure inherits. Its own rule adds inputs, outputs, a log, and `call=job(…)`.


rule _job:
    """A base for other rules, and no target. Its heirs may be local rules."""
    log:
        f"{LOGS}/analyse/job.log",
    priority: longest_first(reading(0.1))
    conda:
        f"{ENVS}/analyse.yaml"
    resources:
        **predicted(reading(0.1)),
    params:
        epoch=lambda wildcards: present_epoch(),  # only a trigger: see run/freshness.py
        script=entry_point("build.py"),
        files=files,
        caption=caption,
        style=[],
    shell:
        "{params.script:q} {params.call:q} {params.style:q} --files {params.files:q} --log {log:q}"


use rule _job as _table with:
    """A base for tables."""
    priority: longest_first(reading(0.4))
    group:
        "tables"


use rule _job as _figure with:
    """A base for figures."""
    priority: longest_first(reading(2))
    group:
        "figures"
    conda:
        f"{ENVS}/plot.yaml"
    params:
        style=lambda wildcards: build.styled(config["style"]),


onstart:
    if INVOCATION.runs_jobs_beside_it:
        preloading.start()  # it only saves time
