"""Every study that repeats methods over replicates: detection, estimation, and users' sweeps."""


# A job simulates, masks, fits and scores its replicates: a graph is quicker to draw than to load.
rule fit:
    input:
        unpack(fit_inputs),
    output:
        batch=f"{RESULTS}/fits/{{problem}}/{{method}}/{{first}}-{{last}}.csv",
    params:
        job=lambda wildcards: batches.job(cell_of(wildcards)),
    group:
        lambda wildcards: "small_fits" if batches.is_small(cell_of(wildcards)) else None
    resources:
        mem_mb=memory,
        runtime=fit_minutes,
    log:
        f"{LOGS}/fits/{{problem}}/{{method}}/{{first}}-{{last}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/fit.py"


rule summarise:
    input:
        batches=lambda wildcards: PLAN.files(SWEEPS[wildcards.sweep]),
    output:
        fits=table("{sweep}", "fits"),
        summary=report(
            table("{sweep}", "summary"),
            caption="../report/summary.rst",
            category="Tables",
            labels={"study": "{sweep}"},
        ),
    params:
        step=lambda wildcards: step(
            "pipeline.summary:summarise",
            labels=SWEEPS[wildcards.sweep].labels,
            replications=SWEEPS[wildcards.sweep].replications,
        ),
    localrule: True
    log:
        f"{LOGS}/summarise/{{sweep}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
