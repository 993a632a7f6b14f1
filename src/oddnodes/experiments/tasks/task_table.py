"""The table of tasks. A sweep (a comparison of methods over a grid of settings) runs one."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True)
class Task:
    """A problem on which methods are compared, such as finding planted spam."""

    # The module of this package that has its functions `draw_TASK` and `score_TASK`.
    module: str
    # The folder that holds its graphs, which decides the Snakemake rule that makes them.
    origin: str
    # What a method must be able to do: find "outliers", find more nodes like some known "cases", or
    # predict "links". None accepts any of these.
    needs: str | None
    caption: str
    # The task's own settings: a JSON schema for each, which includes its default.
    design: dict[str, Any] = field(default_factory=dict)

    @property
    def defaults(self) -> dict[str, Any]:
        return {key: rule["default"] for key, rule in self.design.items()}


_SHARE = {"type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 1}
_CHANCE = {"type": "number", "exclusiveMinimum": 0, "maximum": 1, "default": 1}
_COUNT = {"type": "integer", "minimum": 1}
_AMOUNT = {"type": "number", "minimum": 0, "default": 0}
# Whether methods see direction, weights and times. The graphs are the same either way.
_INTERACTIONS = {"interactions": {"type": "boolean", "default": False}}

SIMULATION = Task(
    "simulation", "simulated", None, "Simulated graphs. All methods see the same graphs."
)
REAL_TASKS = {
    "spam": Task(
        "planted",
        "planted",
        "outliers",
        "Spam accounts planted in a network, with degrees drawn from its own. AUC and average "
        "precision are taken among nodes with enough links to judge.",
        {
            "share": _SHARE | {"default": 0.02},
            "min_degree": _COUNT | {"default": 10},
            "targets": {"enum": ["uniform", "degree", "powers"], "default": "uniform"},
            **_INTERACTIONS,
        },
    ),
    "hubs": Task(
        "planted",
        "planted",
        "outliers",
        "False hubs added to a real network: spam accounts, or a placeholder for unknown names.",
        {
            "accounts": _AMOUNT | {"type": "integer", "default": 1},
            "links": _COUNT | {"default": 150},
            "exponent": _AMOUNT,
            "placeholder": _AMOUNT | {"maximum": 1},
            "leaves": _AMOUNT,
            "pairs": _AMOUNT,
        },
    ),
    "merged": Task(
        "planted",
        "planted",
        "outliers",
        "Pairs of a real network's nodes merged under one name, with all their links or half. AUC "
        "and average precision are taken among nodes with enough links to judge.",
        {
            "share": _SHARE | {"default": 0.02},
            "min_degree": _COUNT | {"default": 10},
            "kept": _CHANCE,
            **_INTERACTIONS,
        },
    ),
    "rings": Task(
        "planted",
        "planted",
        "outliers",
        "Dense groups laid over random nodes of a real network.",
        {
            "sizes": {"type": "array", "items": _COUNT, "default": [10, 20, 40, 70]},
            "density": _CHANCE,
        },
    ),
    "links": Task(
        "links",
        "held_out",
        "links",
        "Pairs of a real network are hidden and then predicted. Higher AUC and lower log-loss "
        "are better.",
        {"held_out": _SHARE | {"default": 0.1}},
    ),
    "bands": Task(
        "links",
        "held_out",
        "links",
        "Predicted probabilities against the frequency of links among unobserved pairs.",
        {"held_out": _SHARE | {"default": 0.3}},
    ),
    "removal": Task(
        "links",
        "held_out",
        "links",
        "Edges of a real network are removed without a trace, and ranked against non-edges.",
        {"removed": _SHARE | {"default": 0.1}},
    ),
    "forecast": Task(
        "links",
        "held_out",
        "links",
        "The last links of a log are forecast from the rows before them, and ranked against pairs "
        "that never link.",
        {
            "last": _SHARE | {"default": 0.1},
            "times": {"enum": ["logged", "shuffled"], "default": "logged"},
        },
    ),
    "labels": Task(
        "labelled",
        "shuffled",
        "outliers",
        "How each method ranks a data set's labelled nodes.",
        _INTERACTIONS,
    ),
    "known": Task(
        "labelled",
        "shuffled",
        "cases",
        "How each method ranks a data set's labelled nodes, given a few of the odd ones.",
        {
            "known": _COUNT | {"minimum": 5, "default": 20},
            "cases": {"enum": ["labelled", "random"], "default": "labelled"},
        },
    ),
    "changes": Task(
        "changes",
        "planted",
        "outliers",
        "Changes planted in a real log. AUC and average precision are taken among the nodes that "
        "were active enough to be chosen.",
        {
            "kind": {"enum": ["moved", "burst", "erratic"], "default": "moved"},
            "share": _SHARE | {"default": 0.04},
        },
    ),
    "events": Task(
        "changes",
        "shuffled",
        "outliers",
        "How each method ranks and dates the changes that a log's nodes really went through.",
        {"within": _AMOUNT},
    ),
    "stability": Task(
        "stability",
        "shuffled",
        "outliers",
        "The flags of fits with other seeds and other orders of the nodes.",
        {"spam": _AMOUNT | {"type": "integer"}},
    ),
}
TASKS = {"simulation": SIMULATION, **REAL_TASKS}
# The tasks in which methods always see the times of the interactions.
TIMED_TASKS = ("forecast", "changes", "events")


def task_function(task: str, step: str) -> str:
    """Return the `MODULE:NAME` of a task's function for the step "draw" or "score"."""
    return f"{__package__}.{TASKS[task].module}:{step}_{task}"
