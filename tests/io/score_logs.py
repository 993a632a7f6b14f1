"""Score the reader on generated logs, or fit the weights of its rule on other ones.

python -m tests.io.score_logs
python -m tests.io.score_logs --fit
"""

import io
import sys
import warnings
from collections import Counter
from itertools import chain, product

import numpy as np
from scipy import optimize

from oddnodes import read_network
from oddnodes.io.columns import ends
from oddnodes.io.columns.profile import Column
from oddnodes.network.graph import edge_pairs
from tests.io.familiar_logs import LAYOUTS, UNSEEN, make_familiar
from tests.io.logs import make_log

REPORTED, FITTED = range(2000), range(100_000, 106_000)
RIDGE = 0.05


def familiar(layouts, counts, seed):
    for layout, count, has_header in product(layouts.values(), counts, (False, True)):
        yield make_familiar(layout, count + has_header, has_header, seed)


def outcome(log):
    try:
        with warnings.catch_warnings(action="ignore"):
            network = read_network(io.StringIO(log.text))
    except ValueError:
        return "refused"
    found = set(map(frozenset, network.nodes[edge_pairs(network)].tolist()))
    return "right" if found == log.links else "misread"


def choices(log):
    """The evidence for each pair of columns, that of the true pair first."""
    cells = enumerate(zip(*log.rows[:1000], strict=True))
    columns = [Column(each, "".join(log.titles[at : at + 1]), at) for at, each in cells]
    if len(columns := ends.candidates(columns)) < 3:
        return []
    found = {(a.place, b.place): evidence for (a, b), evidence in ends.weigh(columns).items()}
    ordered = [found.pop(log.ends), *found.values()]
    return np.array([[each[kind] for kind in ends.WEIGHTS] for each in ordered], float)


def fit(tables):
    """A conditional logit (McFadden 1974), with a slight ridge. The chosen weights stay fixed."""
    kinds = list(ends.WEIGHTS)
    evidence = np.concatenate(tables)
    sizes = list(map(len, tables))
    firsts = np.cumsum([0, *sizes[:-1]])

    def loss(weights):
        scores = evidence @ weights
        totals = np.logaddexp.reduceat(scores, firsts)
        chances = np.exp(scores - np.repeat(totals, sizes))
        slope = evidence.T @ chances - evidence[firsts].sum(axis=0) + 2 * RIDGE * weights
        return (totals - scores[firsts]).sum() + RIDGE * weights @ weights, slope

    bounds = [(ends.CHOSEN_WEIGHTS.get(kind),) * 2 for kind in kinds]
    found = optimize.minimize(loss, np.zeros(len(kinds)), jac=True, bounds=bounds)
    return dict(zip(kinds, found.x.round(1).tolist(), strict=True))


if __name__ == "__main__":
    if "--fit" in sys.argv:
        sizes = (8, 12, 20, 30, 40, 60, 100, 150, 300, 600)
        logs = chain(map(make_log, FITTED), familiar(LAYOUTS, sizes, FITTED[0]))
        print(fit([table for log in logs if len(table := choices(log))]))
    else:
        for name, logs in {
            "of any kind": map(make_log, REPORTED),
            "familiar": familiar(LAYOUTS, (12, 40, 300), REPORTED[0]),
            "unseen": familiar(UNSEEN, (12, 40, 300), REPORTED[0]),
        }.items():
            counts = Counter((len(log.rows) >= 30, outcome(log)) for log in logs)
            for (is_long, result), count in sorted(counts.items()):
                print(f"{name:12} {'from' if is_long else 'under':5} 30 rows  {result:8}{count:5}")
