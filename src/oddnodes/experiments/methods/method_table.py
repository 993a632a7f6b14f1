"""Every method that a config can name: the built-in ones, and those that it declares itself."""

from dataclasses import dataclass, field, replace
from typing import Any


@dataclass(frozen=True)
class Method:
    """A method that a sweep can run: where its code is, what it can do, and its settings."""

    label: str
    # Its function or class, as `MODULE:NAME` or `FILE:NAME`. This is text, so that a job imports
    # only the method that it runs.
    python: str | None
    # Rough time of one fit on the paper's graph. It sets the size of jobs, and the resources that
    # they request on a cluster.
    seconds: float
    # What it can do: find "outliers", find more nodes like some known "cases", or predict "links".
    answers: tuple[str, ...]
    # A JSON schema for each setting. None for a user's method, which may take any.
    settings: dict[str, Any] | None = field(default_factory=dict)
    sees_truth: bool = False
    needs_times: bool = False
    # A command line to run in place of `python`. A change to a file in `depends` reruns the fits.
    command: str | None = None
    depends: tuple[str, ...] = ()


_USER_METHOD_SECONDS = 2
_POSITIVE = {"type": "number", "exclusiveMinimum": 0}
_NON_NEGATIVE = {"type": "number", "minimum": 0}
_COUNT = {"type": "integer", "minimum": 1}
_FDR = {"fdr": {"type": "number", "exclusiveMinimum": 0, "exclusiveMaximum": 1}}
_PENALTIES = dict.fromkeys(["lambda1", "lambda2", "lambda1_scale", "lambda2_scale"], _POSITIVE)
_GSBM = _PENALTIES | {"tol": _POSITIVE, "epsilon": _NON_NEGATIVE, "max_iter": _COUNT}
_SWITCH = {"type": "boolean"}
_OUTLIERS, _LINKS, _BOTH = ("outliers",), ("links",), ("outliers", "links")


def _over_time(label: str, function: str, seconds: float) -> Method:
    """Declare a method of change_scores.py, which finds changed nodes and so needs times."""
    return Method(label, f"change_scores:{function}", seconds, _OUTLIERS, needs_times=True)


_BUILT_IN = {
    "mcgd": Method("MCGD (the paper)", "gsbm:mcgd", 0.15, _BOTH, _GSBM),
    "gsbm": Method("MCGD, R step rules", "gsbm:gsbm", 0.3, _BOTH, _GSBM),
    "exact": Method("Exact optimum", "gsbm:exact", 0.1, _BOTH, _GSBM),
    "exact_tuned": Method("Exact optimum, tuned", "gsbm:tuned", 2, _BOTH),
    "test": Method(
        "OutlierTest",
        "outlier_test:test",
        0.3,
        _BOTH,
        {**_FDR, "communities": _COUNT, "links": _SWITCH},
    ),
    "ranker": Method(
        "OutlierRanker",
        "ranker:ranker",
        8,
        ("outliers", "cases"),
        {"kind": {"enum": ["hub", "scattered", "mixed", "merged"]}},
    ),
    "pagerank": Method(
        "Personalised PageRank", "ranker:pagerank", 0.05, ("cases",), {"per_link": _SWITCH}
    ),
    "participation": Method("Participation", "node_scores:participation", 0.05, _OUTLIERS),
    "betweenness": Method("Betweenness", "node_scores:betweenness", 1, _OUTLIERS),
    "oracle": Method("Oracle", "oracle:oracle", 0.1, _OUTLIERS, _FDR, sees_truth=True),
    "soft_impute": Method(
        "Soft-impute",
        "soft_impute:fixed",
        0.3,
        _LINKS,
        {"penalty": _NON_NEGATIVE, "penalty_scale": _POSITIVE, "rank": _COUNT},
    ),
    "soft_impute_tuned": Method("Soft-impute, tuned", "soft_impute:tuned", 0.6, _LINKS),
    "sbm": Method("SBM", "sbm:sbm", 0.4, _LINKS, {"blocks": _COUNT, "max_blocks": _COUNT}),
    "degree": Method(
        "Degree threshold", "degree:threshold", 0.05, _OUTLIERS, {"sigmas": _POSITIVE}
    ),
    "degree_test": Method("Degree test", "degree:poisson_test", 0.01, _OUTLIERS, _FDR),
    "clustering": Method("Low clustering", "node_scores:low_clustering", 0.1, _OUTLIERS),
    "oddball": Method("OddBall", "node_scores:oddball", 0.1, _OUTLIERS),
    "spectral_lof": Method(
        "Spectral + LOF",
        "node_scores:local_outlier_factor",
        0.2,
        _OUTLIERS,
        {"dimensions": _COUNT, "neighbours": _COUNT},
    ),
    "adamic_adar": Method("Adamic-Adar", "neighbours:adamic_adar", 0.5, _LINKS),
    "resource_allocation": Method(
        "Resource allocation", "neighbours:resource_allocation", 0.5, _LINKS
    ),
    "link_predictor": Method(
        "LinkPredictor", "link_predictor:link_predictor", 4, _LINKS, {"forecast": _SWITCH}
    ),
    "recent_activity": Method(
        "Recent activity", "link_predictor:recently_active", 0.2, _LINKS, needs_times=True
    ),
    "change_detector": _over_time("ChangeDetector", "change_detector", 1),
    "volume_change": _over_time("Change in volume", "volume_change", 0.3),
    "partner_cosine": _over_time("Cosine of partners", "partner_cosine", 0.3),
    "scan_statistic": _over_time("Scan statistic", "scan_statistic", 0.3),
    "unfolded_embedding": _over_time("Unfolded embedding", "unfolded_embedding", 1),
    "gsbm_by_window": _over_time("The paper's method by window", "gsbm_by_window", 2),
    "core": Method("Core number", "node_scores:core_number", 0.05, _OUTLIERS),
    "constant": Method("Best constant", "oracle:constant", 0.01, _LINKS, sees_truth=True),
    "r_gsbm": Method("gsbm (R)", "peers:gsbm", 25, _BOTH, _PENALTIES),
    "r_misssbm": Method("missSBM (R)", "peers:miss_sbm", 5, _LINKS, {"blocks": _COUNT}),
    "r_softimpute": Method(
        "softImpute (R)", "peers:soft_impute", 3, _LINKS, {"penalty": _NON_NEGATIVE, "rank": _COUNT}
    ),
}
METHODS = {
    name: replace(method, python=f"{__package__}.{method.python}")
    for name, method in _BUILT_IN.items()
}


def methods_of(config: dict[str, Any]) -> dict[str, Method]:
    """Return the built-in methods and the config's own, which replace any of the same name."""
    return METHODS | {
        name: Method(
            label=entry.get("label", name),
            python=entry.get("python"),
            seconds=entry.get("seconds", _USER_METHOD_SECONDS),
            # What a user's method returns is known only once it has run, so allow every task.
            answers=("outliers", "cases", "links"),
            settings=None,
            command=entry.get("command"),
            depends=tuple(entry.get("depends", ())),
        )
        for name, entry in config.get("methods", {}).items()
    }
