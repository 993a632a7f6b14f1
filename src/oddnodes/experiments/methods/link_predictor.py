"""The models behind `LinkPredictor`, and a simple baseline for its forecasts."""

import numpy as np

from oddnodes.experiments.methods.contract import Result, of_pairs
from oddnodes.experiments.methods.running import likeliest_absent
from oddnodes.links.forecast.activity import node_features, recent_activity
from oddnodes.links.forecast.model import learn_forecast
from oddnodes.links.model import learn_links
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.graph import Network
from oddnodes.network.log import Log


def link_predictor(network: Network, rng: np.random.Generator, forecast: bool = False) -> Result:
    """Predict the links that are missing now or, with `forecast`, those that will appear next."""
    if forecast:
        ahead = learn_forecast(Log(network), rng)
        return {
            "predict_proba": of_pairs(ahead.probability),
            "top": lambda count: ahead.top(count)[0],
            "warned": bool(ahead.caveat),
        }
    model = learn_links(network, rng)
    return {
        "predict_proba": of_pairs(model.probability),
        "top": lambda count: model.top(count, absent=True)[0],
    }


def recently_active(network: Network) -> Result:
    """Predict that the next link joins two nodes drawn in proportion to their recent activity."""
    log = Log(network)
    past = log.before(len(log))
    shares = np.where(past.places >= 0, recent_activity(node_features(past))[past.places], 0)
    # Only nodes on different sides can link. In a one-mode network, each node is its own side.
    sides = np.arange(network.n_nodes) if network.sides is None else network.sides

    def probability(pairs: Ints) -> Floats:
        rows, columns = pairs.T
        return 2 * shares[rows] * shares[columns] * (sides[rows] != sides[columns])

    return {
        "predict_proba": probability,
        "top": lambda count: likeliest_absent(network, probability, count, shares),
    }
