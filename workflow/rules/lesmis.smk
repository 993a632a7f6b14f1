rule analyse_lesmis:
    input:
        network=network_file("lesmis"),
    output:
        nodes=table("lesmis", "nodes"),
        edges=table("lesmis", "edges"),
    params:
        step=step("studies.lesmis:analyse", seed=SEED, **CONFIG["lesmis"]),
    resources:
        mem_mb=memory,
        runtime=study_minutes,
    log:
        f"{LOGS}/lesmis.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
