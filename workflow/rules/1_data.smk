"""Raw data to networks. Both rules stay off the cluster, whose nodes may have no internet."""


# Find or download a data set. One that cannot be had is noted, and its studies are left out.
checkpoint probe:
    output:
        status="<results>/networks/{dataset}.json",
    params:
        source=source,
        code=code("probe"),
    localrule: True
    # First, so that the number of jobs is known early.
    priority: 1
    log:
        "<logs>/probe/{dataset}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/probe.py"


rule network:
    input:
        status="<results>/networks/{dataset}.json",
        raw=users_files,
    output:
        network="<results>/networks/{dataset}.npz",
    params:
        source=source,
        code=code("network", reader_code, readers=True),
    localrule: True
    log:
        "<logs>/network/{dataset}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/network.py"
