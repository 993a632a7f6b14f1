rule trace_solvers:
    input:
        network=network_file("lesmis"),
    output:
        trace=table("convergence", "trace"),
    params:
        step=step("studies.convergence:trace_solvers", seed=SEED, **CONFIG["convergence"]),
    resources:
        mem_mb=convergence_memory,
        runtime=convergence_minutes,
    log:
        f"{LOGS}/convergence.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
