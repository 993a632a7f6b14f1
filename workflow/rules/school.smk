rule school_grid:
    input:
        network=network_file("school"),
    output:
        grid=table("school", "grid"),
        frequency=table("school", "frequency"),
    params:
        step=step("studies.school:detection_grid", **CONFIG["school"]["grid"]),
    resources:
        mem_mb=memory,
        runtime=study_minutes,
    log:
        f"{LOGS}/school_grid.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


rule analyse_school:
    input:
        network=network_file("school"),
    output:
        nodes=table("school", "nodes"),
        edges=table("school", "edges"),
        contacts=report(
            table("school", "contacts"),
            caption="../report/school_contacts.rst",
            category="Tables",
            labels={"study": "school"},
        ),
        latex=f"{RESULTS}/school/contacts.tex",
    params:
        step=step(
            "studies.school:analyse",
            seed=SEED,
            clusters=CONFIG["school"]["clusters"],
            **CONFIG["school"]["fit"],
        ),
    resources:
        mem_mb=memory,
        runtime=study_minutes,
    log:
        f"{LOGS}/school.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


rule compare_days:
    input:
        day1=network_file("school"),
        day2=network_file("school_day2"),
    output:
        nodes=table("school_days", "nodes"),
    params:
        step=step(
            "studies.school_days:compare",
            seed=SEED,
            paper=CONFIG["school"]["fit"],
            **CONFIG["school_days"],
        ),
    resources:
        mem_mb=memory,
        runtime=study_minutes,
    log:
        f"{LOGS}/school_days.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
