"""Sections 5.1 and 5.2, and every other sweep. A job handles one batch of replicates."""


# Draw block models, and add hubs or mixed members to them.
rule simulate:
    output:
        graphs=CHAIN.GRAPHS,
    wildcard_constraints:
        graph="simulated/[^/]+",
    params:
        step=CHAIN.draw,
    group:
        CHAIN.group
    resources:
        mem_mb=CHAIN.memory,
        runtime=CHAIN.minutes,
    log:
        f"{LOGS}/graphs/{{graph}}/{{batch}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


# Hide pairs, and take away the truth.
rule mask:
    input:
        graphs=CHAIN.GRAPHS,
    output:
        masked=CHAIN.MASKED,
    params:
        step=CHAIN.mask,
    group:
        CHAIN.group
    resources:
        mem_mb=CHAIN.memory,
        runtime=CHAIN.minutes,
    log:
        f"{LOGS}/mask/{{graph}}/{{mask}}/{{batch}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


# Run one method, MCGD or a baseline, on the masked graphs.
rule fit:
    input:
        unpack(CHAIN.truth_for_the_oracle),
        masked=CHAIN.MASKED,
    output:
        answers=CHAIN.ANSWERS,
    params:
        step=CHAIN.fit,
    group:
        CHAIN.group
    resources:
        mem_mb=CHAIN.memory,
        runtime=CHAIN.minutes,
    log:
        f"{LOGS}/fit/{{graph}}/{{mask}}/{{method}}/{{batch}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


# Power, false discoveries and squared error of every method on one design.
rule score:
    input:
        unpack(CHAIN.graphs_and_answers),
    output:
        scores=CHAIN.SCORES,
    params:
        step=CHAIN.score,
    group:
        CHAIN.group
    resources:
        mem_mb=CHAIN.memory,
        runtime=CHAIN.minutes,
    log:
        f"{LOGS}/score/{{sweep}}/{{graph}}/{{mask}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"


# Means, intervals and quartiles over the replicates.
rule aggregate:
    input:
        scores=CHAIN.scores,
        probes=lambda wildcards: DATA.probes(PLAN.sweeps[wildcards.sweep].datasets),
    output:
        fits=FOLDERS.table("{sweep}", "fits"),
        summary=report(
            FOLDERS.table("{sweep}", "summary"),
            caption="../report/summary.rst",
            category="Tables",
            labels={"study": "{sweep}"},
        ),
    params:
        step=CHAIN.aggregate,
    localrule: True
    log:
        f"{LOGS}/aggregate/{{sweep}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
