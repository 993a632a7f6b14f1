"""Raw data to networks. Both rules stay off the cluster, whose nodes may have no internet."""


checkpoint probe:
    output:
        status=status_file("{dataset}"),
    params:
        step=probe_step,
    localrule: True
    log:
        f"{LOGS}/probe/{{dataset}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


rule network:
    input:
        status=status_file("{dataset}"),
        raw=users_files,
    output:
        network=network_file("{dataset}"),
    params:
        step=network_step,
    localrule: True
    log:
        f"{LOGS}/network/{{dataset}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
