from pathlib import Path

import pytest
import yaml
from snakemake.utils import update_config

from oddnodes.experiments.pipeline.config import checked
from oddnodes.experiments.pipeline.figures import figures_of
from oddnodes.experiments.pipeline.sweeps import expand

ROOT = Path(__file__).parents[3]


@pytest.fixture
def sweeps_of():
    """The sweeps of the paper's config with some YAML laid over it."""

    def load(text=""):
        config = yaml.safe_load((ROOT / "config/config.yaml").read_text(encoding="utf-8"))
        update_config(config, yaml.safe_load(text) or {})
        config = checked(config, ROOT / "workflow/schemas/config.schema.yaml")
        sweeps = expand(config)
        figures_of(config, sweeps)
        return sweeps

    return load
