rule analyse_twitter:
    input:
        network=network_file("{dataset}"),
    output:
        counts=table("twitter_{dataset}", "counts"),
        crossed=table("twitter_{dataset}", "crossed"),
        nodes=table("twitter_{dataset}", "nodes"),
    params:
        step=lambda wildcards: step(
            "studies.twitter:analyse",
            seed=SEED,
            **CONFIG["twitter"] | DATASETS[wildcards.dataset].get("twitter", {}),
        ),
    resources:
        mem_mb=memory,
        runtime=study_minutes,
    log:
        f"{LOGS}/twitter/{{dataset}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
