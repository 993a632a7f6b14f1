rule compare_camps:
    input:
        network=network_file("blogs"),
    output:
        summary=report(
            table("camps", "summary"),
            caption="../report/camps.rst",
            category="Tables",
            labels={"study": "camps"},
        ),
    params:
        step=step("studies.camps:compare", seed=SEED, **CONFIG["camps"]),
    resources:
        mem_mb=memory,
        runtime=study_minutes,
    log:
        f"{LOGS}/camps.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
