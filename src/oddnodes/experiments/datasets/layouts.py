"""A reader for each data set in github.py, from its files to a network. See docs/data.md."""

import gzip
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from scipy.io import loadmat

from oddnodes.experiments.datasets.source import labelled_network, with_odd_groups
from oddnodes.network.arrays import Ints
from oddnodes.network.graph import Network, from_positions, with_attributes

# College football: the first season that is read, and the number of games that a team must play in
# a season for its conference to be recorded.
_FIRST_SEASON, _FEWEST_GAMES = 1970, 8
# The roll call at which Senator Specter changed party.
_SPECTERS_SWITCH = 174


def seal(path: Path) -> Network:
    """Read a benchmark network of the link predictor SEAL, from its MATLAB adjacency matrix."""
    matrix = loadmat(path)["net"]
    return from_positions(matrix.shape[0], np.column_stack(matrix.nonzero()))


def conover(edges: Path, nodes: Path) -> Network:
    """Read Conover et al.'s political Twitter network, with each user's cluster as `group`."""
    return labelled_network(_tweets(edges)[[0, 1]], _clusters(nodes))


def conover_mentions(edges: Path, nodes: Path) -> Network:
    """Read Conover et al.'s Twitter mentions as a directed log with times, and users' clusters."""
    rows = _tweets(edges)
    stamps = rows[4].to_numpy()
    return labelled_network(rows[[0, 1]], _clusters(nodes), stamps=stamps, is_directed=True)


def enron(edges: Path) -> Network:
    return labelled_network(pd.read_csv(edges, sep="\t", usecols=[0, 1]))


def eu_core(edges: Path, departments: Path) -> Network:
    """Read a research institution's email network, with each person's department as `group`."""
    groups = pd.read_csv(departments, sep=" ", header=None, index_col=0)[1].astype(str)
    return labelled_network(pd.read_csv(edges, sep=" ", header=None), groups)


def bitcoin(ratings: Path, fairness: Path) -> Network:
    """Read signed ratings among Bitcoin traders. Those labelled unfair count as odd."""
    rows = pd.read_csv(ratings, header=None)
    pairs = rows[[0, 1]]
    listed = pd.read_csv(fairness, header=None).drop_duplicates(0)
    labels = listed.set_index(0)[1].map({-1: "unfair", 1: "fair"})
    groups = labels.reindex(np.unique(pairs), fill_value="")
    network = labelled_network(
        pairs, groups, weights=rows[2].to_numpy(float), stamps=rows[3].to_numpy(), is_directed=True
    )
    return with_odd_groups(network, "unfair")


def ethereum(payments: Path, accounts: Path) -> Network:
    """Read payments among Ethereum accounts. Those labelled as phishing count as odd.

    Times are left out: the two classes were collected in different periods, so times would reveal
    the labels.
    """
    rows, nodes = pd.read_csv(payments), pd.read_csv(accounts, index_col="id").sort_index()
    groups = nodes["label"].map({1: "phishing", 0: "other"}).where(nodes["has_label"], "")
    amounts = rows["amount"].to_numpy()
    network = labelled_network(rows[["from", "to"]], groups, weights=amounts, is_directed=True)
    return with_odd_groups(network, "phishing")


def wikipedia(edits: Path) -> Network:
    """Read a two-mode log of users (`u`) who edit pages (`i`). Banned users count as odd."""
    rows = pd.read_csv(edits)
    pairs = rows[["u", "i"]]
    users = rows.groupby("u")["label"].max().map({1: "banned", 0: "other"})
    groups = users.reindex(np.unique(pairs), fill_value="")
    sides = (groups == "").to_numpy(np.int64)
    return with_odd_groups(
        labelled_network(pairs, groups, sides, stamps=rows["ts"].to_numpy()), "banned"
    )


def messages(log: Path) -> Network:
    """Read a log of messages among students, each weighted by its number of characters."""
    rows = pd.read_csv(log, sep=" ", header=None, parse_dates=[0])
    lengths, stamps = rows[3].to_numpy(float), rows[0].to_numpy("datetime64[s]")
    return labelled_network(rows[[1, 2]], weights=lengths, stamps=stamps, is_directed=True)


def college_football(games: Path) -> Network:
    """Read the games since 1970. Attributes list the times at which a team changed conference."""
    rows = pd.read_csv(games)
    dates = pd.to_datetime(rows["timestamp"], unit="s")
    rows = rows.assign(date=dates, season=(dates - pd.Timedelta(days=182)).dt.year)
    rows = rows[rows["season"] >= _FIRST_SEASON]
    pairs, stamps = rows[["Team1", "Team2"]], rows["date"].to_numpy("datetime64[s]")
    network = labelled_network(pairs, stamps=stamps)
    changes, attributes = _changes_of_conference(rows), network.attributes
    is_move = changes["is_move"]
    for title, chosen in (("changes", is_move), ("doubtful_changes", ~is_move)):
        times = changes[chosen].groupby("team")["time"].agg(lambda own: " ".join(map(str, own)))
        attributes[title] = times.reindex(attributes.index, fill_value="")
    return with_attributes(network, attributes)


def _changes_of_conference(games: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each team that changed conference between successive seasons.

    `is_move` is false if most of the conference made the same change, which is then only a new
    name, or if the team was or became independent.
    """
    appearances = pd.concat(
        games.assign(team=games[f"Team{end}"], conference=games[f"Conf{end}"]) for end in (1, 2)
    )
    seasons = appearances.dropna(subset="conference").groupby(["team", "season"], as_index=False)
    seasons = seasons.agg(
        conference=("conference", lambda names: names.mode().iloc[0]),
        time=("timestamp", "min"),
        games=("timestamp", "size"),
    )
    seasons = seasons[seasons["games"] >= _FEWEST_GAMES]
    before = seasons.assign(season=seasons["season"] + 1, old=seasons["conference"])
    steps = seasons.merge(before[["team", "season", "old"]])
    n_members, n_alike = (
        steps.groupby(keys)["team"].transform("size")
        for keys in (["season", "old"], ["season", "old", "conference"])
    )
    is_independent = (steps["old"] + steps["conference"]).str.contains("Independent")
    steps["is_move"] = (2 * n_alike <= n_members) & ~is_independent
    return steps[steps["old"] != steps["conference"]]


def senate(roll_calls: Path) -> Network:
    """Build a two-mode network that links senators to their votes, such as "yea 12" or "nay 12".

    A link's time is the number of its roll call. The node attribute `changes` holds the one known
    change point: the roll call at which Specter changed party.
    """
    table = pd.read_stata(roll_calls)
    # Specter has a row for each of his parties, and so gets one name.
    names = (table["name"].str.strip() + " " + table["lstate"].str.strip()).to_numpy(object)
    codes = table.filter(regex=r"^V\d+$").to_numpy()
    # Codes 1 to 3 are kinds of yea, 4 to 6 kinds of nay, and the others no vote.
    voters, calls = np.nonzero((codes >= 1) & (codes <= 6))
    votes = np.where(codes[voters, calls] <= 3, "yea", "nay")
    items = [f"{vote} {call + 1}" for vote, call in zip(votes, calls, strict=True)]
    pairs = pd.DataFrame({"voter": names[voters], "item": items})
    nodes = pd.Series("", [*pairs["voter"].unique(), *pairs["item"].unique()])
    sides = (~nodes.index.isin(names)).astype(np.int64)
    network = labelled_network(pairs, nodes, sides, stamps=calls + 1)
    changes = np.where(nodes.index.str.startswith("SPECTER"), str(_SPECTERS_SWITCH), "")
    return with_attributes(network, network.attributes.assign(changes=changes))


def amazon(path: Path) -> Network:
    """Read a network of Amazon reviewers. Those labelled fraudulent count as odd."""
    stored = loadmat(path, variable_names=["Network", "Label"])
    return _with_binary_labels(
        np.column_stack(stored["Network"].nonzero()), stored["Label"], "fraudulent"
    )


def tolokers(path: Path) -> Network:
    """Read a network of crowd workers, with their features. Banned workers count as odd."""
    with np.load(path) as stored:
        network = _with_binary_labels(stored["edges"], stored["node_labels"], "banned")
        features = {f"feature_{k}": each for k, each in enumerate(stored["node_features"].T)}
    return with_attributes(network, network.attributes.assign(**features))


def football(path: Path) -> Network:
    return with_odd_groups(_gml(path), "5")  # the independent teams


def polbooks(path: Path) -> Network:
    return with_odd_groups(_gml(path), "n")  # the neutral books


def _tweets(edges: Path) -> pd.DataFrame:
    """Read the sender, receiver and time of each tweet. Rows end in any number of hashtags."""
    with gzip.open(edges) as lines:
        return pd.DataFrame([line.split(maxsplit=5)[:5] for line in lines])[[0, 1, 4]].astype(int)


def _clusters(nodes: Path) -> pd.Series:
    """Read each Twitter user's political cluster, which is empty if the user has none."""
    return pd.read_csv(nodes, sep="\t", header=None, index_col=0)[1].replace("-", "")


def _gml(path: Path) -> Network:
    """Read a GML file, with each node's `value` as its `group`."""
    graph = nx.read_gml(path)
    groups = [str(value) for _, value in graph.nodes(data="value")]
    return with_attributes(Network(graph), pd.DataFrame({"group": groups}))


def _with_binary_labels(edges: Ints, flags: Ints, word: str) -> Network:
    """Build a network in which the nodes with flag 1 form the group `word`, and count as odd."""
    groups = pd.Series(np.where(flags.ravel() == 1, word, "other"))
    return with_odd_groups(labelled_network(pd.DataFrame(edges), groups), word)
