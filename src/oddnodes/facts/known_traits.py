"""The facts that matter once some cases are known, and the traits that those cases share."""

from dataclasses import replace

import numpy as np

from oddnodes.constants import LEAST_INDICATOR_VARIANCE, NOTABLE_DEVIATION, TRAIT_STANDARD_ERRORS
from oddnodes.facts.behaviour_signals import extremes
from oddnodes.facts.comparison import Peers, Signal, compare, compare_shares
from oddnodes.facts.table import HIGH, LIKENESS_KINDS, LOW, Facts, Oddity
from oddnodes.network.arrays import Bools, Floats
from oddnodes.network.graph import interaction_rows

# The names of signals that come from node attributes start with one of these.
NUMERIC_ATTRIBUTE, ATTRIBUTE_VALUE = "attribute ", "has "


def with_known_cases(
    facts: Facts, is_known: Bools, numbers: dict[str, Floats], indicators: dict[str, Floats]
) -> Facts:
    """Add signals for known partners, first appearance and attributes, and find shared traits.

    A trait is a signal in which the known cases deviate from their peers in the same direction.
    `numbers` are numeric node attributes, and `indicators` are 1 where a node has a text value.
    """
    network, peers = facts.network, facts.like_degree
    known_partners = (network.adjacency @ is_known).astype(np.int64)
    signals = facts.signals | {
        "known_partners": compare_shares(known_partners, network.degrees, peers)
    }
    rows, measured = interaction_rows(network), {}
    if (times := rows.times) is not None:
        measured["first_time"] = extremes(rows.pairs, times, network.n_nodes)[0]
    measured |= {f"{NUMERIC_ATTRIBUTE}{title}": values for title, values in numbers.items()}
    for name, values in measured.items():
        if np.isfinite(values).any():
            values = np.where(np.isfinite(values), values, np.nan)
            signals[name] = compare(values, values / (np.nanstd(values) or 1), 0, peers)
    for title, has_value in indicators.items():
        signals[f"{ATTRIBUTE_VALUE}{title}"] = _compare_indicator(has_value.astype(float), peers)

    traits, typical = [Oddity("known_partners", HIGH, LIKENESS_KINDS)], {}
    for name, signal in signals.items():
        cases = is_known & ~np.isnan(signal.observed)
        # Capped, so that one extreme case does not make a trait of them all.
        shift = np.clip(signal.deviation[cases], -NOTABLE_DEVIATION, NOTABLE_DEVIATION).sum()
        if name != "known_partners" and abs(shift) > TRAIT_STANDARD_ERRORS * np.sqrt(cases.sum()):
            traits.append(Oddity(name, HIGH if shift > 0 else LOW, LIKENESS_KINDS))
            average = np.mean if name.startswith(ATTRIBUTE_VALUE) else np.median
            typical[name] = float(average(signal.observed[cases]))
    return replace(facts, signals=signals, known_traits=tuple(traits), known_typical=typical)


def _compare_indicator(has_value: Floats, peers: Peers) -> Signal:
    """Compare whether a node has a value (1 or 0) with the share of its peers that have it."""
    share = peers.statistic(has_value, "mean")
    deviation = (has_value - share) / np.sqrt(share * (1 - share) + LEAST_INDICATOR_VARIANCE)
    observed = np.where(np.isnan(share), np.nan, has_value)
    return Signal(observed, share, np.nan_to_num(deviation), peers)
