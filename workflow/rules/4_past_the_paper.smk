"""Not from the paper. The first three rules start the chain from a real network."""


# Add spam accounts or rings.
use rule simulate as plant with:
    input:
        network=CHAIN.network,
    wildcard_constraints:
        graph="planted/[^/]+",


# Choose the pairs that `mask` hides, or the edges that it removes.
use rule simulate as hold_out with:
    input:
        network=CHAIN.network,
    wildcard_constraints:
        graph="held_out/[^/]+",


# Put the nodes in another order.
use rule simulate as shuffle with:
    input:
        network=CHAIN.network,
    wildcard_constraints:
        graph="shuffled/[^/]+",


rule compare_days:
    input:
        day1=FOLDERS.network("school"),
        day2=FOLDERS.network("school_day2"),
    output:
        nodes=FOLDERS.table("school_days", "nodes"),
    params:
        step=step(
            "studies.school_days:compare",
            seed=SEED,
            paper=CONFIG["school"]["fit"],
            **CONFIG["school_days"],
        ),
    resources:
        mem_mb=PLAN.study_memory,
        runtime=PLAN.study_minutes,
    log:
        f"{LOGS}/school_days.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


rule compare_camps:
    input:
        network=FOLDERS.network("blogs"),
    output:
        summary=report(
            FOLDERS.table("camps", "summary"),
            caption="../report/camps.rst",
            category="Tables",
            labels={"study": "camps"},
        ),
    params:
        step=step("studies.camps:compare", seed=SEED, **CONFIG["camps"]),
    resources:
        mem_mb=PLAN.study_memory,
        runtime=PLAN.study_minutes,
    log:
        f"{LOGS}/camps.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
