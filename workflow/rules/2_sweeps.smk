"""Sections 5.1 and 5.2, and every other sweep. A job handles one batch of replicates."""

WHOLE = "<results>/graphs/{graph}/{batch}.npz"
MASKED = "<results>/masked/{graph}/{mask}/{batch}.npz"
ANSWERS = "<results>/fits/{graph}/{mask}/{method}/{batch}{part}.npz"
SCORES = "<results>/scores/{sweep}/{graph}/{mask}.csv"


# Draw block models with hubs or mixed members, or graphs of a user's own generator.
rule simulate:
    output:
        graphs=WHOLE,
    wildcard_constraints:
        graph="simulated/[^/]+",
    params:
        design=lambda wildcards: problem(wildcards).graph_design,
        seed=SEED,
        code=code("simulate", generator_code),
    group:
        small_graphs
    resources:
        **BY_GRAPH,
    log:
        "<logs>/graphs/{graph}/{batch}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/simulate.py"


# For a task on a real network: add spam accounts or rings.
rule plant:
    input:
        network=lambda wildcards: FOLDERS.network(problem(wildcards).dataset),
    output:
        graphs=WHOLE,
    wildcard_constraints:
        graph="planted/[^/]+",
    params:
        function=drawing_function,
        design=lambda wildcards: problem(wildcards).graph_design,
        seed=SEED,
        code=code("set_task", lambda wildcards: [drawing_function(wildcards)]),
    resources:
        **BY_GRAPH,
    log:
        "<logs>/graphs/{graph}/{batch}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/set_task.py"


# Or choose the pairs that `mask` hides, or the edges that it removes.
use rule plant as hold_out with:
    wildcard_constraints:
        graph="held_out/[^/]+",


# Or put the nodes in another order.
use rule plant as shuffle with:
    wildcard_constraints:
        graph="shuffled/[^/]+",


# Hide pairs, and take away the truth.
rule mask:
    input:
        graphs=WHOLE,
    output:
        masked=MASKED,
    params:
        missing=lambda wildcards: problem(wildcards).mask_design,
        seed=SEED,
        code=code("mask"),
    group:
        small_graphs
    resources:
        **BY_GRAPH,
    log:
        "<logs>/mask/{graph}/{mask}/{batch}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/mask.py"


# Run one method, MCGD, a rival or the user's own, on the masked graphs. Only an oracle sees the truth.
rule fit:
    input:
        masked=MASKED,
        truth=lambda wildcards: [WHOLE.format(**wildcards)] * method(wildcards).sees_truth,
    output:
        answers=ANSWERS,
    params:
        name=lambda wildcards: VARIANTS[wildcards.method].name,
        python=lambda wildcards: method(wildcards).python,
        command=lambda wildcards: method(wildcards).command,
        settings=lambda wildcards: VARIANTS[wildcards.method].settings,
        needs=lambda wildcards: TASKS[problem(wildcards).task].needs,
        seed=SEED,
        code=code("fit", method_code),
    group:
        small_graphs
    resources:
        **BY_GRAPH,
    log:
        "<logs>/fit/{graph}/{mask}/{method}/{batch}{part}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/fit.py"


# Power, false discoveries and squared error of every method on one design.
rule score:
    input:
        graphs=lambda wildcards: [
            WHOLE.format(**wildcards, batch=span(batch)) for batch in batches(wildcards)
        ],
        answers=answers_of_design,
    output:
        scores=SCORES,
    params:
        function=scoring_function,
        methods=lambda wildcards: SWEEPS[wildcards.sweep].methods,
        replications=lambda wildcards: SWEEPS[wildcards.sweep].replications,
        code=code("score", lambda wildcards: [scoring_function(wildcards)]),
    group:
        small_graphs
    resources:
        **BY_GRAPH,
    log:
        "<logs>/score/{sweep}/{graph}/{mask}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/score.py"


# Means, intervals and quartiles over the replicates.
rule aggregate:
    input:
        scores=scores_of_sweep,
        probes=probes_of_sweep,
    output:
        fits="<results>/{sweep}/fits.csv",
        methods="<results>/{sweep}/methods.json",
        summary=report(
            "<results>/{sweep}/summary.csv",
            caption="../report/summary.rst",
            category="Tables",
            labels={"study": "{sweep}"},
        ),
    params:
        labels=lambda wildcards: SWEEPS[wildcards.sweep].labels,
        code=code("aggregate"),
    localrule: True
    log:
        "<logs>/aggregate/{sweep}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/aggregate.py"


# Each method against the one that `compare_to` names, graph by graph.
rule compare:
    input:
        scores=scores_of_sweep,
        probes=probes_of_sweep,
    output:
        differences=report(
            "<results>/{sweep}/differences.csv",
            caption="../report/differences.rst",
            category="Tables",
            labels={"study": "{sweep}, paired"},
        ),
    wildcard_constraints:
        sweep="|".join(name for name, sweep in SWEEPS.items() if sweep.reference) or "$^",
    params:
        labels=lambda wildcards: SWEEPS[wildcards.sweep].labels,
        reference=lambda wildcards: SWEEPS[wildcards.sweep].reference,
        code=code("compare"),
    localrule: True
    log:
        "<logs>/compare/{sweep}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compare.py"
