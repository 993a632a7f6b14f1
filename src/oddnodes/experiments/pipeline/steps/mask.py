"""Take out of each graph all that a method must not see."""

from dataclasses import replace
from typing import Any

import numpy as np

from oddnodes.experiments.pipeline.storage.batches import Batch, to_arrays, to_graph
from oddnodes.experiments.seeds import generator
from oddnodes.experiments.simulation import masks
from oddnodes.experiments.simulation.graph import Graph


def mask(graphs: Batch, seed: str, **missing: Any) -> dict[str, Any]:
    masked = {
        replicate: to_arrays(masked_graph(to_graph(arrays), generator(seed, replicate), **missing))
        for replicate, arrays in graphs.items()
    }
    return {"masked": masked}


def masked_graph(
    graph: Graph,
    rng: np.random.Generator,
    missing_rate: float = 0,
    missing_pattern: str = "uniform",
) -> Graph:
    truth = graph.truth
    if "removed" in truth:
        graph = graph.without(truth["removed"])
    if "hidden" in truth:
        graph = graph.hiding(truth["hidden"])
    if missing_rate:
        graph = masks.mask(graph, missing_rate, missing_pattern, truth["classes"], rng)
    # Sorted, since the order in which edges were drawn follows the classes.
    return replace(graph, edges=graph.in_order(graph.edges), truth={})
