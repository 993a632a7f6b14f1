"""The chain's first step: each replicate's whole graph, with the truth about it."""

from typing import Any

from oddnodes.experiments.pipeline.code import resolve
from oddnodes.experiments.pipeline.storage.batches import to_arrays
from oddnodes.experiments.seeds import generator


def draw(
    task: str, design: dict[str, Any], seed: str, replicates: range, **network: Any
) -> dict[str, Any]:
    function = resolve(f"{task}:draw")
    graphs = {r: function(generator(seed, r), **network, **design) for r in replicates}
    return {"graphs": {replicate: to_arrays(graph) for replicate, graph in graphs.items()}}
