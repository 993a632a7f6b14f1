import gc
import os
import sys
from pathlib import Path

import yaml
from snakemake.utils import min_version, update_config

from oddnodes.experiments.pipeline.config import ConfigError, checked
from oddnodes.experiments.pipeline.folders import Folders
from oddnodes.experiments.pipeline.run import Run
from oddnodes.experiments.pipeline.sweeps import expand
from oddnodes.experiments.pipeline.targets import Targets

min_version("9.27")
# Planning makes many objects and frees few, so most of the collector's passes are wasted.
gc.set_threshold(100_000)
# Jobs make and free many large arrays. With these, glibc reuses their memory and does not ask the
# system for it each time, which halves the page faults. Other systems ignore them.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 * 2**20))
os.environ.setdefault("MALLOC_TOP_PAD_", str(64 * 2**20))

CHECKOUT = Path(str(workflow.current_basedir))
DEFAULTS = CHECKOUT / "config" / "config.yaml"
# For profiles/slurm. A limit set in a profile would not reach the submitted jobs.
workflow.register_resource("turn", 1)


configfile: DEFAULTS


report: "workflow/report/workflow.rst"


# A Snakefile that uses this one as a module may hand it a config in place of the line above.
is_module = CHECKOUT != Path(workflow.basedir)
settings = yaml.safe_load(DEFAULTS.read_text(encoding="utf-8")) if is_module else {}
update_config(settings, config)

try:
    CONFIG = checked(settings, CHECKOUT / "workflow" / "schemas" / "config.schema.yaml")
    SWEEPS = expand(CONFIG)
    FOLDERS = Folders(CHECKOUT, CONFIG.get("subfolder", ""))
    RUN = Run(workflow, CONFIG, FOLDERS)
    TARGETS = Targets(
        CONFIG, SWEEPS, FOLDERS, lambda dataset: checkpoints.probe.get(dataset=dataset), RUN.begin
    )
except ConfigError as error:
    sys.exit(f"Error in {error}")


pathvars:
    results=FOLDERS.results,
    figures=FOLDERS.figures,
    logs=FOLDERS.logs,


wildcard_constraints:
    dataset="|".join(CONFIG["datasets"]),
    sweep="|".join(SWEEPS),
    figure="|".join(TARGETS.figures),
    mask="[^/]+",
    method="[^/]+",
    batch=r"\d+-\d+",
    part=r"(\.part\d+-\d+)?",


rule all:
    input:
        *TARGETS.inputs(TARGETS.default),
    default_target: True


include: "workflow/rules/common.smk"
include: "workflow/rules/1_data.smk"
include: "workflow/rules/2_sweeps.smk"
include: "workflow/rules/3_studies.smk"
include: "workflow/rules/4_figures.smk"


# A target for each study that the config asks for, unless a step has its name.
for target in TARGETS.names:
    if not rules.has(target):

        rule:
            name:
                target
            input:
                *TARGETS.inputs([target], by_name=True),


onstart:
    RUN.start(logger)
