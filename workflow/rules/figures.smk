"""Figures read tables and nothing else."""

for name, figure in PLOTS.items():

    rule:
        name:
            f"draw_{name}"
        input:
            **figure.tables,
        output:
            png=report(
                figure_files(name)["png"],
                caption=f"../report/{figure.study}.rst",
                category="Figures",
                labels={"figure": name},
            ),
            pdf=figure_files(name)["pdf"],
        params:
            step=plot_step(name),
        localrule: True
        log:
            f"{LOGS}/figures/{name}.log",
        conda:
            ENVIRONMENT
        script:
            "../scripts/draw.py"


# The tables are parameters here, not inputs, so that this target can never set off a fit.
rule figures:
    params:
        figures=redrawable,
    localrule: True
    log:
        f"{LOGS}/figures.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/redraw.py"
