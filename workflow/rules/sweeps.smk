"""Every study that repeats methods over replicates: detection, estimation, and users' sweeps."""


# A job simulates, masks, fits and scores its replicates: a graph is quicker to draw than to load.
rule fit:
    input:
        unpack(fit_inputs),
    output:
        batch=batch_file("{sweep}", "{problem}", "{first}", "{last}"),
    params:
        job=lambda wildcards: batches.job(SWEEPS[wildcards.sweep], wildcards.problem),
        replicates=replicates_of,
        store=lambda wildcards: f"{RESULTS}/fits/store",
    group:
        fit_group
    resources:
        mem_mb=memory,
        runtime=fit_minutes,
    log:
        f"{LOGS}/fits/{{sweep}}/{{problem}}/{{first}}-{{last}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/fit.py"


rule summarise:
    input:
        batches=batch_files,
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
            "pipeline.summary:summarise", labels=SWEEPS[wildcards.sweep].labels
        ),
    localrule: True
    log:
        f"{LOGS}/summarise/{{sweep}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
