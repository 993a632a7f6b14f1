"""Fit the law of ordinary nodes by EM, with outliers as a component of their own.

Outliers then explain themselves, and do not widen the spread that they are tested against.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy.special import expit, logit, softmax

from oddnodes.detection.counts import Counts, Reference
from oddnodes.detection.laws import DegreeLaw, log_profile, normalised
from oddnodes.detection.model import FAMILY_PRIOR, INTENSITY_PRIOR, NodeModel, Terms
from oddnodes.network.arrays import Bools, Floats, Ints

_ROUNDS = 5
_MIXING_ROUNDS = 4
# The width of a bin of log degree.
_GAP = 0.3
_MAX_OUTLIER_SHARE = 0.1
# The priors on the outliers' intensities and families count as this many outliers.
_PRIOR_OUTLIERS = 3
_SPREADS = np.append(0, np.geomspace(0.04, 3, 36))
_TAIL_SHARES = np.array([0, 0.25, 0.5, 0.75, 0.9, 1])
_DISPERSIONS = np.append(0, np.geomspace(1e-4, 2, 22))
# The log-likelihood to be gained before there is any dispersion, and before a community has
# its own.
_DISPERSION_PRICE = 2.0
_OWN_DISPERSION_PRICE = 3.0
_FAINT_MEMBERSHIP = 0.02


def fit_model(counts: Counts, reference: Reference, labels: Ints) -> tuple[NodeModel, float]:
    """The model and the share of outliers, starting from `labels`, where −1 is a suspect."""
    size, mean_degrees = len(reference.sizes), reference.links.sum(axis=1)
    model = NodeModel(
        reference,
        shares=normalised(reference.sizes),
        profiles=normalised(reference.links.T).T,
        scales=np.maximum(mean_degrees - reference.degree_floor, mean_degrees / 10),
        spread=0.3,
        tail_share=0.5,
        dispersions=np.zeros(size),
        intensities=INTENSITY_PRIOR,
        families=FAMILY_PRIOR,
    )
    # At first nobody else may be an outlier, so the spreads are approached from above.
    members = (labels == np.arange(size)[:, None]).astype(np.float64)
    nobody = np.full(members.shape, -np.inf)
    model = _fit_profiles(_fit_degrees(model, counts, members, nobody), counts, members, nobody)
    outlier_share = 0.02
    # In one community only degree can tell an outlier, and only a gap tells it from a long tail.
    in_tail = _before_gap(counts) if size == 1 else np.zeros(len(counts), dtype=bool)
    for _ in range(_ROUNDS):
        terms = model.terms(counts)
        model, outlier_share, terms = _fit_mixing(model, outlier_share, terms, in_tail)
        members, odds = terms.memberships, terms.log_ratio + logit(outlier_share)
        odds[in_tail] = -np.inf
        model = _fit_degrees(model, counts, members, terms.degree + odds)
        model = _fit_profiles(model, counts, members, terms.profile + odds)
    return model, outlier_share


def held_out_ratios(model: NodeModel, terms: Terms, outlier_share: float, n_fitted: int) -> Floats:
    """Log ratios without each node's own say in which kinds of outlier are common.

    An ordinary node that is extreme by chance would otherwise raise its own score.
    """
    ratios = terms.log_ratio.copy()
    own = expit(ratios + logit(outlier_share))
    total = _PRIOR_OUTLIERS + outlier_share * n_fitted
    for prior, weights, joint in (
        (INTENSITY_PRIOR, model.intensities, terms.intensity),
        (FAMILY_PRIOR, model.families, terms.family),
    ):
        posterior, counts = softmax(joint, axis=0), total * weights[:, None]
        others = np.maximum(counts - own * posterior, _PRIOR_OUTLIERS * prior[:, None])
        ratios += np.log(np.sum(posterior * normalised(others) / weights[:, None], axis=0))
    return ratios


def _before_gap(counts: Counts) -> Bools:
    """The nodes up to where the histogram of log degrees first empties, or rises again."""
    degrees = (counts.degrees + 0.5) / (counts.coverage[0] + 0.5 / (counts.degrees.mean() + 0.5))
    bins = np.ceil(np.log(np.maximum(degrees / np.median(degrees), 1)) / _GAP).astype(np.int64)
    heights = np.append(np.bincount(bins), 0)
    lowest = np.minimum.accumulate(np.where(np.arange(len(heights)) < 2, np.inf, heights))
    rising = heights > lowest + 3 * np.sqrt(lowest + 1)
    return bins < max(np.argmax(rising | (lowest == 0)), 1)


def _fit_mixing(
    model: NodeModel, outlier_share: float, terms: Terms, ordinary: Bools
) -> tuple[NodeModel, float, Terms]:
    """How common outliers are, and each kind of them. It settles slowly, but costs little."""
    for _ in range(_MIXING_ROUNDS):
        outlying = expit(terms.log_ratio + logit(outlier_share)) * ~ordinary
        outlier_share = min((outlying.sum() + 1) / (len(outlying) + 1), _MAX_OUTLIER_SHARE)
        intensities, families = (
            normalised(_PRIOR_OUTLIERS * prior + softmax(joint, axis=0) @ outlying)
            for prior, joint in ((INTENSITY_PRIOR, terms.intensity), (FAMILY_PRIOR, terms.family))
        )
        terms = replace(
            terms,
            intensity=terms.intensity + np.log(intensities / model.intensities)[:, None],
            family=terms.family + np.log(families / model.families)[:, None],
        )
        model = replace(model, intensities=intensities, families=families)
    shares = normalised(terms.memberships @ (1 - outlying) + 1)
    return replace(model, shares=shares), outlier_share, terms


def _fit_degrees(model: NodeModel, counts: Counts, members: Floats, rivals: Floats) -> NodeModel:
    """`rivals` is the log probability of its degree below which a node passes for an outlier."""
    communities, nodes = np.nonzero(members > _FAINT_MEMBERSHIP)
    weights, rivals = members[communities, nodes], rivals[communities, nodes]
    degrees = model.reference.above_floor(counts.degrees[nodes])
    baselines = model.baselines(counts.coverage)[communities, nodes]

    @cache
    def likelihood(spread: int, tail: int) -> float:
        law = DegreeLaw.with_spread(_SPREADS[spread], _TAIL_SHARES[tail])
        return float(weights @ np.logaddexp(law.log_probability(degrees, baselines), rivals))

    here = (
        int(np.abs(_SPREADS - model.spread).argmin()),
        int(np.abs(_TAIL_SHARES - model.tail_share).argmin()),
    )
    while True:
        steps = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1), (4, 0), (-4, 0), (1, 1), (-1, -1)]
        around = [(here[0] + along, here[1] + across) for along, across in steps]
        around = [
            (s, t) for s, t in around if 0 <= s < len(_SPREADS) and 0 <= t < len(_TAIL_SHARES)
        ]
        best = max(around, key=lambda point: likelihood(*point))
        if best == here:
            break
        here = best
    model = replace(model, spread=float(_SPREADS[here[0]]), tail_share=float(_TAIL_SHARES[here[1]]))

    # One scoring step for the scale of each community.
    law = model.degree_law
    joint = law.log_terms(degrees, baselines) + np.log(law.weights)[:, None]
    means = law.means[:, None] * baselines
    influence = weights * softmax(np.vstack([joint, rivals]), axis=0)[:-1]
    influence /= 1 + means / law.shapes
    seen = np.bincount(communities, influence.sum(axis=0) * degrees, model.n_communities)
    due = np.bincount(communities, (influence * means).sum(axis=0), model.n_communities)
    return replace(model, scales=model.scales * (seen + 0.5) / (due + 0.5))


def _fit_profiles(model: NodeModel, counts: Counts, members: Floats, rivals: Floats) -> NodeModel:
    """As `_fit_degrees`, for the communities' profiles and their dispersions."""
    if model.n_communities == 1:
        return model
    groups = []
    for community, membership in enumerate(members):
        nodes = np.flatnonzero(membership > _FAINT_MEMBERSHIP)
        group = counts.take(nodes)
        shares = model.expected_shares(community, group.degrees, group.coverage)
        fits = np.array([log_profile(group, shares, value) for value in _DISPERSIONS])
        groups.append((group, shares, membership[nodes], fits, rivals[community, nodes]))
    gains = np.array([np.logaddexp(fits, rival) @ weights for *_, weights, fits, rival in groups])
    pooled = gains.sum(axis=0) - _DISPERSION_PRICE * (_DISPERSIONS > 0)
    gains[:, pooled.argmax()] += _OWN_DISPERSION_PRICE
    chosen = gains.argmax(axis=1)

    profiles, dispersions = model.profiles.copy(), _DISPERSIONS[chosen]
    for community, (group, shares, weights, fits, rival) in enumerate(groups):
        influence = weights * expit(fits[chosen[community]] - rival)
        influence /= 1 + np.maximum(group.degrees - 1, 0) * dispersions[community]
        seen, due = group.links @ influence, (shares * group.degrees) @ influence
        profiles[community] *= (seen + 0.5) / (due + 0.5)
        # A profile estimated from few links is itself uncertain by this much.
        dispersions[community] += 1 / (seen.sum() + 1)
    return replace(model, profiles=normalised(profiles.T).T, dispersions=dispersions)
