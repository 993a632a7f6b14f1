import sys
from pathlib import Path

from snakemake.utils import available_cpu_count, min_version

from oddnodes.experiments.pipeline.code import step
from oddnodes.experiments.pipeline.plan.config import ConfigError
from oddnodes.experiments.pipeline.reproduction import Reproduction
from oddnodes.experiments.pipeline.run.environment import portable_environment

min_version("9.27")
CHECKOUT = Path(workflow.basedir)

# Here and not in profiles/default, which would override the cores of a cluster's profile.
if workflow.resource_settings.cores is None:
    workflow.resource_settings.cores = workflow.global_resources["_cores"] = available_cpu_count()


configfile: CHECKOUT / "config" / "config.yaml"


report: "workflow/report/workflow.rst"


try:
    PLAN = Reproduction(
        config,
        CHECKOUT,
        await_probe=lambda dataset: checkpoints.probe.get(dataset=dataset),
        is_running=lambda: workflow.is_main_process
        and workflow.execution_settings
        and not workflow.dryrun,
    )
except ConfigError as error:
    sys.exit(f"Error in {error}")

CHAIN, DATA, FOLDERS, TARGETS = PLAN.chain, PLAN.data, PLAN.folders, PLAN.targets
CONFIG, SEED, LOGS = PLAN.config, PLAN.config["seed"], FOLDERS.logs
ENVIRONMENT = portable_environment(CHECKOUT, Path(".snakemake", "oddnodes-environment.yml"))


wildcard_constraints:
    dataset="|".join(CONFIG["datasets"]),
    sweep="|".join(PLAN.sweeps),
    figure="|".join(PLAN.figures.by_name),
    mask="[^/]+",
    method="[^/]+",
    batch=r"\d+-\d+",


rule all:
    input:
        *TARGETS.inputs(TARGETS.default),
    default_target: True


include: "workflow/rules/1_data.smk"
include: "workflow/rules/2_simulations.smk"
include: "workflow/rules/3_real_networks.smk"
include: "workflow/rules/4_past_the_paper.smk"
include: "workflow/rules/5_verdicts.smk"


# A target for each study that the config asks for, unless a step has its name.
for target in TARGETS.names:
    if not workflow.is_rule(target):

        rule:
            name:
                target
            input:
                *TARGETS.inputs([target], by_name=True),


onstart:
    PLAN.start(logger)
