"""Figures, LaTeX tables, the scorecard and the verification, which read tables and nothing else."""


rule draw:
    input:
        unpack(lambda wildcards: TARGETS.figure_tables(wildcards.figure)),
    output:
        report(
            "<figures>/{figure}.png",
            caption="../report/caption.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
        *[f"<figures>/{{figure}}.{ending}" for ending in TARGETS.formats[1:]],
    params:
        drawings=lambda wildcards: [figure_to_draw(wildcards)],
        style=CONFIG["style"],
        caption=lambda wildcards: TARGETS.figures[wildcards.figure][1].caption,
        code=code("draw", lambda wildcards: [figure_to_draw(wildcards)["function"]]),
    localrule: True
    log:
        "<logs>/figures/{figure}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/draw.py"


# The tables are not inputs here, so that this target can never set off a fit.
rule figures:
    params:
        drawings=lambda wildcards: TARGETS.redrawings(),
        style=CONFIG["style"],
    localrule: True
    log:
        "<logs>/figures.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/draw.py"


# A sweep's summary or its paired differences, for a manuscript.
rule typeset:
    input:
        lambda wildcards: TARGETS.tables(wildcards.sweep, [wildcards.table])[wildcards.table],
    output:
        "<results>/{sweep}/{table,summary|differences}.tex",
    params:
        function="sweep_table",
        settings=lambda wildcards: {"metrics": plotted_metrics(wildcards)},
        code=code("typeset"),
    localrule: True
    log:
        "<logs>/typeset/{sweep}/{table}.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/typeset.py"


# The paper's Table 1.
rule table1:
    input:
        lambda wildcards: TARGETS.tables("school", ["contacts"])["contacts"],
    output:
        "<figures>/paper/table1.tex",
    params:
        function="contact_table",
        settings={},
        code=code("typeset"),
    localrule: True
    log:
        "<logs>/typeset/table1.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/typeset.py"


rule judge:
    input:
        unpack(TARGETS.evidence),
        probes=TARGETS.probes(),
    output:
        table=report(
            "<results>/scorecard.csv", caption="../report/scorecard.rst", category="Scorecard"
        ),
        page="<results>/scorecard.md",
    params:
        absent=TARGETS.absent_evidence,
        links=TARGETS.links_to_evidence,
        guide=(CHECKOUT / "workflow/report/scorecard-guide.md").read_text(encoding="utf-8"),
        code=code("judge"),
    localrule: True
    log:
        "<logs>/scorecard.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/judge.py"


# The target `paper`, and then the proof that its tables are the committed ones.
rule reproduce:
    input:
        *TARGETS.inputs(["paper"]),
    params:
        checkout=str(CHECKOUT),
        results=lambda wildcards: FOLDERS.results,
    localrule: True
    log:
        "<logs>/reproduce.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/verify.py"
