"""Learn from the earlier cuts of a log, judge on the latest, and rank the links to come.

A *cut* is a position in the log's rows, in order of time. A *window* runs from one to the next. The
*plain predictor* is `LearntLinks`, which ignores the times.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import expit
from tqdm import tqdm

from oddnodes.constants import FEWEST_NEW_LINKS, LEAST_CALIBRATION_SLOPE, LEAST_GAIN_FROM_TIMES
from oddnodes.links.candidates import candidate_links, path_evidence
from oddnodes.links.forecast.activity import TimedSnapshot, node_features, sender_strengths
from oddnodes.links.forecast.examples import CutExamples, draw_cut, sampling_for
from oddnodes.links.model import BATCH, LearntLinks, learn_links
from oddnodes.links.pairs import Pairs
from oddnodes.links.training import Learner, Sampling, learn_from
from oddnodes.links.validation import (
    HeldOutResult,
    HeldOutSample,
    as_log_odds,
    score_table,
    unvalidated_result,
)
from oddnodes.network.arrays import Floats, Ints
from oddnodes.network.log import Log
from oddnodes.structure.reproducibility import single_threaded

_METHODS = ["forecast", "plain", "recent activity"]
# Cuts are made back in time, until their windows have enough links.
_MOST_CUTS, _ENOUGH_LINKS = 8, 15_000
# The learner that is used only for validation trains on this many cuts, to save time.
_JUDGED_CUTS = 4
# Given the times, these features add no accuracy, and slow learning by a third.
_UNUSED_FEATURES = (
    "observed",
    "component",
    "weighted_paths",
    "highest_similarity",
    "neighbour_share",
    "flow",
    "clustered_neighbours",
    "overlap",
    "three_step_density",
)
_TOO_FEW = (
    "Too few new links join nodes that the log had already seen to learn a forecast, so the plain "
    "predictor is used, and its probabilities have no horizon."
)
_NO_GAIN = (
    "The times did not help to forecast the log's latest links, so the plain predictor is used."
)


@dataclass(frozen=True)
class _WithTimes:
    """The learner that uses the times, with the state of the log from which it forecasts."""

    snapshot: TimedSnapshot
    learner: Learner
    shift: float = 0  # added to the learner's log-odds

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        log_odds, order = np.empty(len(rows)), np.argsort(rows, kind="stable")
        with single_threaded():
            for start in range(0, len(rows), BATCH):
                batch = order[start : start + BATCH]
                features = self.snapshot.features(rows[batch], columns[batch])
                log_odds[batch] = self.learner.log_odds(features)
        return expit(log_odds + self.shift)

    def with_total(
        self, n_links: float, sampling: Sampling, rng: np.random.Generator
    ) -> "_WithTimes":
        """Return a copy, shifted so that the probabilities of all non-edges add up to `n_links`."""
        pairs = self.snapshot.pairs
        drawn = pairs.absent(*sampling.draw(pairs.whole, rng, self.snapshot.draw_chances))
        if not len(drawn):
            return self
        features = self.snapshot.features(*drawn.T)
        sample = HeldOutSample(np.zeros(len(drawn), dtype=bool), sampling.log_ratio(features))
        log_odds = self.learner.log_odds(features)
        return replace(self, shift=sample.shift_to_total(log_odds, n_links * sampling.edge_chance))

    def search(self, k: int) -> tuple[Ints, Floats, int]:
        """The likeliest k new links, their probabilities, and how many pairs were scored."""
        pairs = self.snapshot.pairs
        activity = self.snapshot.draw_chances * len(pairs.graph.neighbours)
        found = candidate_links(pairs, np.zeros(len(activity), dtype=np.int64), k, activity)
        probabilities = self.probability(*found.T)
        best = np.argsort(-probabilities.astype(np.float32), kind="stable")[:k]
        return found[best], probabilities[best], len(found)


@dataclass(frozen=True)
class _WithoutTimes:
    """The plain predictor. `terms`, a slope and an intercept, calibrate it to the time ahead."""

    links: LearntLinks
    terms: Floats | None = None

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        return self._on_horizon(self.links.probability(rows, columns))

    def search(self, k: int) -> tuple[Ints, Floats, int]:
        found, probabilities, count = self.links.search(k, absent=True)
        return found, self._on_horizon(probabilities), count

    def _on_horizon(self, probabilities: Floats) -> Floats:
        if self.terms is None:
            return probabilities
        return expit(self.terms[0] * as_log_odds(probabilities) + self.terms[1])


@dataclass(frozen=True)
class Forecast:
    """A fitted forecast: the chance that a pair is linked once `n_links` more links are made.

    `pairs`, `model` and `sender_strengths` know only the nodes that the log has seen. `places` has
    each node's position among those, or −1. `caveat` says why the times are not used, or is empty.
    """

    places: Ints
    pairs: Pairs
    model: _WithTimes | _WithoutTimes
    sender_strengths: Floats | None
    n_links: int
    validation: pd.DataFrame
    calibration: pd.DataFrame
    caveat: str

    def probability(self, rows: Ints, columns: Ints) -> Floats:
        """The chance for each pair of node positions: 1 for an edge, and 0 with an unseen node."""
        ends = np.sort(self.places[np.asarray([rows, columns], dtype=np.int64)], axis=0)
        asked = np.flatnonzero((ends[0] >= 0) & self.pairs.possible(*ends))
        probabilities = np.zeros(len(rows))
        probabilities[asked] = 1
        asked = asked[~self.pairs.graph.has(*ends[:, asked])]
        probabilities[asked] = self.model.probability(*ends[:, asked])
        return probabilities

    def top(self, k: int) -> tuple[Ints, Floats]:
        """The likeliest k new links, each with its likelier sender first if the log is directed."""
        return self.search(k)[:2]

    def search(self, k: int) -> tuple[Ints, Floats, int]:
        """The likeliest k new links, their probabilities, and how many pairs were scored."""
        found, probabilities, count = self.model.search(k)
        if self.sender_strengths is not None:
            order = np.argsort(-self.sender_strengths[found], axis=1, kind="stable")
            found = np.take_along_axis(found, order, axis=1)
        return np.flatnonzero(self.places >= 0)[found], probabilities, count

    def evidence(self, rows: Ints, columns: Ints) -> pd.DataFrame:
        """Tabulate each pair's common neighbours, paths and distance. Its nodes must be seen."""
        return path_evidence(self.pairs.graph, self.places[rows], self.places[columns])


def learn_forecast(log: Log, rng: np.random.Generator, verbose: bool = False) -> Forecast:
    """Learn to forecast a log, and fall back on the plain predictor if the times do not help.

    The five steps are those of "Forecasts" in docs/links.md.
    """
    windows = log.windows(_MOST_CUTS)
    sampling = sampling_for(log, windows[0])
    with (
        single_threaded(),
        tqdm(desc="Learning to forecast", total=3, unit="step", disable=not verbose) as bar,
    ):
        cuts = _earlier_cuts(log, windows[1:], sampling, rng)
        bar.update()
        verdict, plain, learner = unvalidated_result(_METHODS), None, None
        if sum(each.linked.sum() for each in cuts[:_JUDGED_CUTS]) >= FEWEST_NEW_LINKS:
            past = log.before(windows[0][0])
            plain = learn_links(past.network, rng)
            latest = draw_cut(log, windows[0], past, plain.pairs, sampling, rng)
            enough = min(latest.linked.sum(), (~latest.linked).sum()) >= FEWEST_NEW_LINKS
            if enough:
                learner = learn_from(cuts[:_JUDGED_CUTS], sampling, rng, _UNUSED_FEATURES)
            if learner:
                expected = log.links_among_seen(windows[0][0], sampling.effort)
                verdict = _judge(latest, sampling, learner, plain, expected)
            cuts.append(latest)
            del plain.pairs.whole  # The next snapshot needs the memory.
        bar.update()
        past = log.before(len(log))
        pairs, nodes = Pairs(past.network, rng), node_features(past)
        model: _WithTimes | _WithoutTimes
        if learner is None or plain is None:
            model, caveat = _WithoutTimes(learn_links(past.network, rng)), _TOO_FEW
        elif verdict.blend is not None:
            model, caveat = _WithoutTimes(plain.carried_to(pairs, rng), verdict.blend), _NO_GAIN
        else:
            learner = learn_from(cuts, sampling, rng, _UNUSED_FEATURES) or learner
            expected = log.links_among_seen(len(log), sampling.effort)
            timed = _WithTimes(TimedSnapshot(nodes, pairs), learner)
            model, caveat = timed.with_total(expected, sampling, rng), ""
        leads = [lead for each in cuts for lead in each.leads]
        strengths = sender_strengths(nodes, leads) if log.is_directed else None
        bar.update()
    validation = verdict.validation.assign(
        horizon=log.time_since(windows[0][0]) if learner else np.nan,
        used=[not caveat, bool(caveat), False],
    )
    n_links = round(sampling.effort * past.network.n_edges) if learner else 0
    return Forecast(
        past.places, pairs, model, strengths, n_links, validation, verdict.calibration, caveat
    )


def _earlier_cuts(
    log: Log, windows: list[tuple[int, int]], sampling: Sampling, rng: np.random.Generator
) -> list[CutExamples]:
    """The examples of each window, going back until they have enough links or too short a past."""
    cuts, n_links = [], 0
    for window in windows:
        past = log.before(window[0])
        if past.network.n_edges < FEWEST_NEW_LINKS:
            break
        cuts.append(draw_cut(log, window, past, Pairs(past.network, rng), sampling, rng))
        n_links += log.n_new_links(*window)
        if n_links >= _ENOUGH_LINKS:
            break
    return cuts


def _judge(
    latest: CutExamples, sampling: Sampling, learner: Learner, plain: LearntLinks, n_links: float
) -> HeldOutResult:
    """Compare the forecast, the plain predictor and recent activity on the `latest` window.

    `n_links` is how many links the earlier rows predicted for it. The result's `blend` is None if
    the times help, and else is the slope and intercept that calibrate the plain predictor.
    """
    sample = HeldOutSample(latest.linked, sampling.log_ratio(latest.features))
    timed = learner.log_odds(latest.features)
    timed += sample.shift_to_total(timed, n_links * sampling.edge_chance)
    untimed = as_log_odds(plain.from_features(latest.pairs, latest.features))
    active = np.log(latest.activity)
    # The rivals' scores refer to no period, so they are calibrated on the cut before their loss is
    # reported. To choose between the forecast and the plain predictor, both are calibrated.
    fitted = [sample.cross_fitted(each[:, None]) for each in (timed, untimed, active)]
    rows = map(sample.scores, (timed, untimed, active), (timed, *fitted[1:]))
    table = score_table(_METHODS, list(rows), int(latest.linked.sum()))
    if sample.prefers(fitted[0], fitted[1], LEAST_GAIN_FROM_TIMES):
        return HeldOutResult(None, table, sample.calibration(timed))
    terms = sample.regression(untimed[:, None])
    if terms[0] < LEAST_CALIBRATION_SLOPE:
        terms = np.array(
            [LEAST_CALIBRATION_SLOPE, sample.intercept(LEAST_CALIBRATION_SLOPE * untimed)]
        )
    return HeldOutResult(terms, table, sample.calibration(fitted[1]))
