"""The table of the studies that are not sweeps, that is, not grids of methods and settings.

From its entry here, a study gets a Snakemake target, rules, figures and a section of the config.
Beyond that, it needs only the functions that compute its tables and draw its figures.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

Settings = dict[str, Any]


@dataclass(frozen=True)
class Step:
    """One job. Its `function` gets the study's networks and its settings, and returns tables."""

    # `module:name` in this package.
    function: str
    tables: tuple[str, ...]
    # Picks the function's keyword arguments from the whole config. By default they are the study's
    # section and the seed.
    settings: Callable[[Settings], Settings] | None = None
    # The caption of its first table, if Snakemake's report is to show that.
    caption: str = ""


@dataclass(frozen=True)
class FigureEntry:
    """One figure. `function`, a `module:name` in plots/, draws it from `tables` and `settings`."""

    function: str
    tables: tuple[str, ...]
    caption: str
    settings: Settings = field(default_factory=dict)


@dataclass(frozen=True)
class Study:
    """An analysis of the data sets `networks`: the jobs that make its tables, and its figures."""

    networks: tuple[str, ...]
    # Keyed by the name of the Snakemake rule that runs each step.
    steps: dict[str, Step]
    # Keyed by the name of each figure's file.
    figures: dict[str, FigureEntry]
    # The JSON schema of its section of the config.
    section: Settings = field(default_factory=dict)
    from_paper: bool = False

    @property
    def tables(self) -> list[str]:
        return [table for step in self.steps.values() for table in step.tables]


def _section(**keys: str | Settings) -> Settings:
    """Return the JSON schema of a section of the config that allows only these keys.

    Each value is that key's schema, or the name of a definition in workflow/schemas/.
    """
    rules = {
        key: {"$ref": f"#/$defs/{rule}"} if isinstance(rule, str) else rule
        for key, rule in keys.items()
    }
    return {"type": "object", "additionalProperties": False, "properties": rules}


_FIT = {"solver": "solver", "lambda1": "positive", "lambda2": "positive"}
_SOLVERS = {
    "type": "array",
    "minItems": 1,
    "uniqueItems": True,
    "items": {"$ref": "#/$defs/solver"},
}
_ITERATIONS = {"type": "integer", "minimum": 2}

STUDIES = {
    # Section 1.1, the opening example.
    "lesmis": Study(
        networks=("lesmis",),
        steps={"analyse_lesmis": Step("paper_networks:analyse_lesmis", ("nodes", "edges"))},
        figures={
            "paper/figure1": FigureEntry(
                "networks:figure1",
                ("nodes", "edges"),
                "The paper's Figure 1. Size is in proportion to degree, and colour gives the "
                "community. Outliers are red.",
            ),
            "lesmis": FigureEntry(
                "networks:lesmis",
                ("nodes", "edges"),
                "Left: a plain block model, with the number of blocks chosen by ICL. Right: the "
                "outliers of the paper's method, and a block model of the other characters.",
            ),
        },
        section=_section(**_FIT, max_blocks="count"),
        from_paper=True,
    ),
    # Section 3, Theorem 1.
    "convergence": Study(
        networks=("lesmis",),
        steps={"trace_solvers": Step("convergence:trace_solvers", ("trace",))},
        figures={
            "convergence": FigureEntry(
                "charts:convergence",
                ("trace",),
                "Relative suboptimality of the three solvers against iterations and seconds, "
                "beside the O(1/t) bound of Theorem 1.",
            )
        },
        section=_section(
            replications="count",
            max_iter=_ITERATIONS,
            long_run=_ITERATIONS,
            design="design",
            simulated="penalties",
            lesmis="penalties",
        ),
        from_paper=True,
    ),
    # Section 5.3.
    "school": Study(
        networks=("school",),
        steps={
            "school_grid": Step(
                "paper_networks:detection_grid",
                ("grid", "frequency"),
                lambda config: config["school"]["grid"],
            ),
            "analyse_school": Step(
                "paper_networks:analyse_school",
                ("contacts", "contacts.tex", "nodes", "edges"),
                lambda config: (
                    config["school"]["fit"]
                    | {"clusters": config["school"]["clusters"], "seed": config["seed"]}
                ),
                "Edges over observed pairs, between each outlier (or its class) and each class: "
                "the paper's Table 1.",
            ),
        },
        figures={
            "paper/figure5": FigureEntry(
                "networks:figure5",
                ("nodes", "edges"),
                "The paper's Figure 5. Left: classes, with teachers in yellow. Right: estimated "
                "labels, with outliers in yellow.",
            ),
            "school": FigureEntry(
                "networks:school",
                ("nodes", "edges"),
                "The first day at the primary school: the true classes beside 10-means on the "
                "leading eigenvectors of L.",
            ),
            "school_frequency": FigureEntry(
                "charts:school_frequency",
                ("frequency", "grid"),
                "Who is detected at the school as the two penalties vary.",
            ),
        },
        section=_section(
            fit=_section(**_FIT),
            clusters="count",
            grid=_section(solvers=_SOLVERS, lambda1="positives", lambda2="positives"),
        ),
        from_paper=True,
    ),
    "school_days": Study(
        networks=("school", "school_day2"),
        steps={
            "compare_days": Step(
                "comparisons:compare_days",
                ("nodes",),
                lambda config: (
                    config["school_days"]
                    | {"paper": config["school"]["fit"], "seed": config["seed"]}
                ),
            )
        },
        figures={
            "school_days": FigureEntry(
                "charts:school_days",
                ("nodes",),
                "Each person's score on the two days, by OutlierTest and by the paper's method.",
            )
        },
        section=_section(fdr="share", top="count"),
    ),
    "camps": Study(
        networks=("blogs",),
        steps={
            "compare_camps": Step(
                "comparisons:compare_camps",
                ("summary",),
                caption="Political blogs whose camp, as labelled by Adamic and Glance, is not the "
                "commonest one of their cluster.",
            )
        },
        figures={},
        section=_section(lambda1="positive", lambda2="positive"),
    ),
}
TWITTER = Step("twitter:analyse_twitter", ("counts", "crossed", "nodes"))


def twitter_study(dataset: str, title: str) -> Study:
    """Declare the paper's Twitter study (Section 5.4) for one data set. All share one rule."""
    from_paper = dataset == "elysee"
    figure = FigureEntry(
        "charts:twitter",
        ("counts", "crossed"),
        "Left: the number of outliers as λ₂ falls. The matched point was chosen for its count and "
        "predicts nothing. Right: who is flagged there, and as what kind.",
        {"title": title if from_paper or not title else f"{title} (not from the paper)"},
    )
    figures = {f"twitter_{dataset}": figure}
    return Study((dataset,), {"analyse_twitter": TWITTER}, figures, from_paper=from_paper)
