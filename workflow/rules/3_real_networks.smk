"""Sections 5.3 and 5.4, then the paper's opening example and its Theorem 1."""


# Who is detected at the school, over a grid of penalties.
rule school_grid:
    input:
        network=FOLDERS.network("school"),
    output:
        grid=FOLDERS.table("school", "grid"),
        frequency=FOLDERS.table("school", "frequency"),
    params:
        step=step("studies.school:detection_grid", **CONFIG["school"]["grid"]),
    resources:
        mem_mb=PLAN.study_memory,
        runtime=PLAN.study_minutes,
    log:
        f"{LOGS}/school_grid.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


# The five pupils, Table 1 and the classes.
rule analyse_school:
    input:
        network=FOLDERS.network("school"),
    output:
        nodes=FOLDERS.table("school", "nodes"),
        edges=FOLDERS.table("school", "edges"),
        contacts=report(
            FOLDERS.table("school", "contacts"),
            caption="../report/school_contacts.rst",
            category="Tables",
            labels={"study": "school"},
        ),
        latex=f"{FOLDERS.results}/school/contacts.tex",
    params:
        step=step(
            "studies.school:analyse",
            seed=SEED,
            clusters=CONFIG["school"]["clusters"],
            **CONFIG["school"]["fit"],
        ),
    resources:
        mem_mb=PLAN.study_memory,
        runtime=PLAN.study_minutes,
    log:
        f"{LOGS}/school.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


# Hubs and mixed members among the best connected nodes.
rule analyse_twitter:
    input:
        network=FOLDERS.network("{dataset}"),
    output:
        counts=FOLDERS.table("twitter_{dataset}", "counts"),
        crossed=FOLDERS.table("twitter_{dataset}", "crossed"),
        nodes=FOLDERS.table("twitter_{dataset}", "nodes"),
    params:
        step=lambda wildcards: step(
            "studies.twitter:analyse",
            seed=SEED,
            **CONFIG["twitter"] | CONFIG["datasets"][wildcards.dataset].get("twitter", {}),
        ),
    resources:
        mem_mb=PLAN.study_memory,
        runtime=PLAN.study_minutes,
    log:
        f"{LOGS}/twitter/{{dataset}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


# A plain block model beside the paper's method.
rule analyse_lesmis:
    input:
        network=FOLDERS.network("lesmis"),
    output:
        nodes=FOLDERS.table("lesmis", "nodes"),
        edges=FOLDERS.table("lesmis", "edges"),
    params:
        step=step("studies.lesmis:analyse", seed=SEED, **CONFIG["lesmis"]),
    resources:
        mem_mb=PLAN.study_memory,
        runtime=PLAN.study_minutes,
    log:
        f"{LOGS}/lesmis.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


# How fast each solver nears the optimum.
rule trace_solvers:
    input:
        network=FOLDERS.network("lesmis"),
    output:
        trace=FOLDERS.table("convergence", "trace"),
    params:
        step=step("studies.convergence:trace_solvers", seed=SEED, **CONFIG["convergence"]),
    resources:
        mem_mb=PLAN.convergence_memory,
        runtime=PLAN.convergence_minutes,
    log:
        f"{LOGS}/convergence.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
