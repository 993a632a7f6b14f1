"""The model behind `LinkPredictor`."""

import numpy as np

from oddnodes.experiments.methods.outcome import Outcome
from oddnodes.links.model import learn_links
from oddnodes.network.graph import Network


def link_predictor(network: Network, rng: np.random.Generator) -> Outcome:
    model = learn_links(network, rng)
    return Outcome(probability=model.probability, top=lambda k: model.top(k, absent=True)[0])
