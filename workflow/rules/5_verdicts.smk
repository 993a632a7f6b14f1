"""Figures and the scorecard, which read tables and nothing else."""


rule draw:
    input:
        unpack(PLAN.figures.tables),
    output:
        png=report(
            FOLDERS.figure("{figure}")["png"],
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
        pdf=FOLDERS.figure("{figure}")["pdf"],
    params:
        step=PLAN.figures.draw,
        caption=PLAN.figures.caption,
    localrule: True
    log:
        f"{LOGS}/figures/{{figure}}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/draw.py"


# The tables are parameters here, not inputs, so that this target can never set off a fit.
rule figures:
    params:
        figures=PLAN.figures.all_drawings,
    localrule: True
    log:
        f"{LOGS}/figures.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/redraw.py"


rule judge:
    input:
        unpack(TARGETS.evidence),
        probes=TARGETS.probes(),
    output:
        table=report(
            TARGETS.scorecard["csv"], caption="../report/scorecard.rst", category="Scorecard"
        ),
        page=TARGETS.scorecard["md"],
    params:
        step=TARGETS.judge,
    localrule: True
    log:
        f"{LOGS}/scorecard.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/compute.py"
