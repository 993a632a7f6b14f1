"""The likelihood of a node's links under every community, and under the likeliest pairs of them.

These loops compute equations (4) to (7) of docs/outlier-test.md. They leave out the multinomial
coefficient and the Dirichlet's denominator, which depend on the node alone.

In the shapes below, n is the number of nodes, K the number of communities that they may belong to
("rows"), and C the number that they may link to ("columns"). K = C unless there are two modes.
"""

from typing import NamedTuple

import numpy as np

from oddnodes.constants import SECONDARY_SHARES
from oddnodes.network.arrays import Floats, Ints
from oddnodes.structure.compiled import Entries, compiled
from oddnodes.structure.reproducibility import TIE

LEAST_SHARE = 1e-15
# A product of this many shares cannot underflow, so a logarithm is needed only this often.
_FACTORS_PER_LOG = 16


class Nodes(NamedTuple):
    """The data of the nodes whose likelihoods are computed."""

    links: Entries  # n × C, sparse: x, the links to each community
    unobserved: Entries  # n × C, sparse: 1 − u, the unobserved share of each community
    own_rows: Ints  # n: each node's community, or −1 if it was no part of the fit
    degree_classes: Ints  # n
    weights: Floats  # n: w, each node's weight in the fit


class Fit(NamedTuple):
    """The fitted null, with what is needed to leave one node out of it."""

    own_columns: Ints  # K: the column of each row
    shares: Floats  # C × K: s, the profiles. Changed for each node in turn, and put back
    per_link: Floats  # K × C: δ, what one link of a member has added to `shares`
    members: Floats  # degree classes × K: the counts behind the prior π
    per_member: float  # what one member has added to every class's count
    dispersion: float  # ρ


class Scratch(NamedTuple):
    """Work arrays for the node at hand. Each has C entries, and starts as all ones."""

    seen: Floats  # u
    saved_shares: Floats  # its community's shares before its links were left out
    scales: Floats  # for each row, 1 over the sum of its shares times u
    priors: Floats  # for each row, π
    logs: Floats  # for each row, the log likelihood so far
    products: Floats  # for each row, the factors that are not yet in `logs`


class Output(NamedTuple):
    likeliest: Ints  # n × at most 3: the likeliest rows, in order
    one_community: Floats  # n: the log of equation (5)
    mixed: Floats  # n: the log of equation (6)
    secondary: Floats  # n: the log of equation (7)
    own_shares: Floats  # for each entry of `links`: that column's share in the node's own row


@compiled
def log_likelihoods(nodes: Nodes, fit: Fit, scratch: Scratch, output: Output) -> None:
    """Fill `output` with the leave-one-out log likelihoods of each node's links to the communities.

    They are for a member of one community (5), an outlier that mixes two (6), and a member with a
    secondary community (7). Its links are taken out of `fit.shares` by (4), and then put back.
    """
    starts, columns, values = nodes.links
    unobserved_starts, unobserved_columns, unobserved_values = nodes.unobserved
    shares, members, n_rows = fit.shares, fit.members, len(fit.own_columns)
    seen, scales, priors = scratch.seen, scratch.scales, scratch.priors
    for node in range(len(nodes.own_rows)):
        own, weight, first = nodes.own_rows[node], nodes.weights[node], starts[node]
        targets, counts = columns[first : starts[node + 1]], values[first : starts[node + 1]]
        all_members = 0.0
        for row in range(n_rows):
            # A node is no evidence that its own community exists.
            priors[row] = members[nodes.degree_classes[node], row]
            if row == own:
                priors[row] = max(priors[row] - weight - fit.per_member, LEAST_SHARE)
            scales[row], all_members = 1.0, all_members + priors[row]
        if own >= 0:
            scales[own] = _leave_out(targets, counts, own, weight, fit, scratch.saved_shares)
        for entry in range(unobserved_starts[node], unobserved_starts[node + 1]):
            seen[unobserved_columns[entry]] -= unobserved_values[entry]
            for row in range(n_rows):
                scales[row] -= unobserved_values[entry] * shares[unobserved_columns[entry], row]
        for row in range(n_rows):
            scales[row], priors[row] = 1 / max(scales[row], LEAST_SHARE), priors[row] / all_members

        likeliest = output.likeliest[node]
        output.one_community[node] = _in_one(targets, counts, fit, scratch, likeliest)
        output.mixed[node], output.secondary[node] = _in_two(
            targets, counts, fit, scratch, likeliest
        )

        for at in range(len(targets) if own >= 0 else 0):
            output.own_shares[first + at] = (
                shares[targets[at], own] * seen[targets[at]] * scales[own]
            )
            shares[targets[at], own] = scratch.saved_shares[at]
        for entry in range(unobserved_starts[node], unobserved_starts[node + 1]):
            seen[unobserved_columns[entry]] = 1.0


@compiled
def _leave_out(
    targets: Ints, counts: Floats, own: int, weight: float, fit: Fit, saved: Floats
) -> float:
    """Equation (4): take a node's links out of its community's profile, and return the new sum.

    The node has `counts` links to the columns `targets`, whose former shares go into `saved`.
    """
    shares, per_link, own_column = fit.shares, fit.per_link, fit.own_columns[own]
    total, elsewhere, through_prior, links_to_own = 1.0, 1 - shares[own_column, own], 0.0, False
    for at in range(len(targets)):
        saved[at], added = shares[targets[at], own], weight * counts[at]
        part = added * per_link[own, targets[at]]
        shares[targets[at], own] = max(saved[at] - part, LEAST_SHARE)
        total -= part
        if targets[at] == own_column:
            links_to_own = True
        else:
            elsewhere -= part
            through_prior += max(added * per_link[own, own_column] - part, 0.0)
    # The node's links outside its community also raised the prior mean of every outside share.
    # Raising the share within the community offsets that, without a loop over all the others.
    if links_to_own and elsewhere > 2 * through_prior:
        gain = shares[own_column, own] * through_prior / (elsewhere - through_prior)
        shares[own_column, own] += gain
        total += gain
    return total


@compiled
def _in_one(targets: Ints, counts: Floats, fit: Fit, scratch: Scratch, likeliest: Ints) -> float:
    """Return the log likelihood of a node's links as a member of one community: equation (5).

    It has `counts` links to the columns `targets`. The Dirichlet-multinomial is averaged over all
    the rows by their priors, and the likeliest rows go into `likeliest`.
    """
    shares, dispersion, n_rows, n_factors = fit.shares, fit.dispersion, fit.shares.shape[1], 0
    scales, priors, logs, products = scratch.scales, scratch.priors, scratch.logs, scratch.products
    for row in range(n_rows):
        logs[row], products[row] = (0.0 if priors[row] > TIE else -1e9), priors[row]
    for at in range(len(targets)):
        target, visible = targets[at], scratch.seen[targets[at]]
        for earlier in range(int(counts[at])):
            for row in range(n_rows):
                products[row] *= shares[target, row] * scales[row] * visible + earlier * dispersion
            n_factors += 1
            for row in range(0 if n_factors % _FACTORS_PER_LOG else n_rows):
                logs[row], products[row] = logs[row] + np.log(products[row] + 1e-300), 1.0
    peak, total = -np.inf, 0.0
    for row in range(n_rows):
        logs[row] += np.log(products[row] + 1e-300)
        peak = max(peak, logs[row])
    for row in range(n_rows):
        if logs[row] > peak - 30:
            total += np.exp(logs[row] - peak)
    for place in range(len(likeliest)):
        for row in range(n_rows):
            if logs[row] > logs[likeliest[place]] + TIE:
                likeliest[place] = row
        logs[likeliest[place]] = -np.inf
    return peak + np.log(total)


@compiled
def _in_two(
    targets: Ints, counts: Floats, fit: Fit, scratch: Scratch, likeliest: Ints
) -> tuple[float, float]:
    """Return two log likelihoods of a node's `counts` links to the columns `targets`.

    The first is for an outlier that mixes two communities: equation (6), over the pairs of the
    `likeliest` rows. The second is for a member with a secondary community: (7), for the best pair.
    """
    shares, dispersion, n_rows = fit.shares, fit.dispersion, fit.shares.shape[1]
    seen, scales, priors = scratch.seen, scratch.scales, scratch.priors
    mixed, peak, main, other = -np.inf, -np.inf, likeliest[0], likeliest[0]
    for place in range(len(likeliest)):
        for earlier in range(place):
            first, second = likeliest[earlier], likeliest[place]
            whole, term = 0.0, -np.log(n_rows * (n_rows - 1) / 2)
            for target in range(len(seen)):
                whole += max(shares[target, first], shares[target, second]) * seen[target]
            for at in range(len(targets)):
                share = max(shares[targets[at], first], shares[targets[at], second])
                term += counts[at] * np.log(share * seen[targets[at]] / whole)
            mixed = np.logaddexp(mixed, term)
            if term > peak + TIE:
                peak, main, other = term, first, second
    secondary = -np.inf
    for _ in range(2):  # either of the two may be the main community
        for part in SECONDARY_SHARES:
            term, n_factors = 0.0, 0
            product = priors[main] / (len(SECONDARY_SHARES) * max(n_rows - 1, 1))
            for at in range(len(targets)):
                share = (1 - part) * shares[targets[at], main] * scales[main]
                share += part * shares[targets[at], other] * scales[other]
                share *= seen[targets[at]]
                for earlier in range(int(counts[at])):
                    product, n_factors = product * (share + earlier * dispersion), n_factors + 1
                    if n_factors % _FACTORS_PER_LOG == 0:
                        term, product = term + np.log(product + 1e-300), 1.0
            secondary = np.logaddexp(secondary, term + np.log(product + 1e-300))
        main, other = other, main
    return mixed, secondary
