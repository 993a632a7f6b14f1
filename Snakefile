from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")


configfile: Path(workflow.basedir, "config", "config.yaml")


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/outputs.smk"


rule all:
    input:
        *outputs(CONFIG.get("only", [*STUDIES, "scorecard"])),
    default_target: True


include: "workflow/rules/data.smk"
include: "workflow/rules/sweeps.smk"
include: "workflow/rules/lesmis.smk"
include: "workflow/rules/school.smk"
include: "workflow/rules/twitter.smk"
include: "workflow/rules/convergence.smk"
include: "workflow/rules/camps.smk"
include: "workflow/rules/scorecard.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/targets.smk"


onstart:
    start_run()
