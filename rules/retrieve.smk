# The opt-in download. No other rule depends on it, so nothing else needs a network.


rule retrieve:
    """Fetch the measured data that `data_dir` lacks, and check each file against its checksum."""
    log:
        "logs/retrieve.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=growing(500),
        runtime=growing(30),
    params:
        settings=lambda wildcards: CONFIG.base.retrieve.model_dump_json(),
        data_dir=lambda wildcards: CONFIG.base.data_dir,
    script:
        "../scripts/retrieve.py"
