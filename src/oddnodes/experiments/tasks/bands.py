"""Give unobserved pairs probabilities that match the frequency of links among them."""

from functools import partial

import numpy as np

from oddnodes.experiments.task_graph import TaskGraph
from oddnodes.experiments.tasks import links
from oddnodes.experiments.tasks.metrics import Answer, Metrics, one_by_one

_BANDS = 10
# Five splits then know a band's frequency to a standard error of about 0.02.
_ENOUGH_PAIRS = 100

# So high that networks of a few thousand nodes are masked uniformly, with nothing to correct.
draw = partial(links.draw, max_non_edges=5_000_000)


@one_by_one
def score(graph: TaskGraph, answer: Answer) -> Metrics:
    """Predicted less observed, in each band of probability that has enough pairs."""
    held = links.held_out_pairs(graph)
    predicted = held.corrected(answer["probability"].astype(float))
    band = np.minimum(predicted * _BANDS, _BANDS - 1).astype(int)
    return {
        f"gap_from_{k / _BANDS:g}": float(
            np.average((predicted - held.linked)[band == k], weights=held.weights[band == k])
        )
        for k in range(_BANDS)
        if (band == k).sum() >= _ENOUGH_PAIRS
    }
