"""Raw data to networks. Both rules stay off the cluster, whose nodes may have no internet."""


# Find or download a data set. One that cannot be had is noted, and its studies are left out.
checkpoint probe:
    output:
        status=FOLDERS.status("{dataset}"),
    params:
        step=DATA.probe,
    # First, so that the number of jobs is known early.
    priority: 1
    localrule: True
    log:
        f"{LOGS}/probe/{{dataset}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


rule network:
    input:
        status=FOLDERS.status("{dataset}"),
        raw=DATA.users_files,
    output:
        network=FOLDERS.network("{dataset}"),
    params:
        step=DATA.read,
    localrule: True
    log:
        f"{LOGS}/network/{{dataset}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
