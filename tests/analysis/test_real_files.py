"""Public networks, as their authors saved them."""

import gzip
from collections import Counter

import pytest

from oddnodes import read_network


@pytest.mark.parametrize(
    ("name", "flags", "size"),
    [
        ("polblogs.gml", "--method gsbm", (1490, 16715, 0)),
        ("all.edges.gz", "--method gsbm --no-links", (22405, 59899, 0)),
        ("mention.edges.gz", "--method gsbm", (7175, 11663, 0)),
        ("sp_school_day2.gexf.gz", "--no-links", (238, 5539, 0)),
        (
            "sp_school_day1.gexf.gz",
            "--weight duration --edge-above 60 --missing-above 0",
            (236, 2490, 3409),
        ),
    ],
)
@pytest.mark.slow
def test_through_the_command(detect, real, name, flags, size):
    run = detect(real(name), *flags.split())
    assert tuple(run.record["network"].values()) == size
    assert len(run.table("nodes.csv")) == size[0]


@pytest.mark.slow
def test_the_french_network_is_read(real):
    with pytest.warns(UserWarning, match="read as a header"):
        network = read_network(
            real("fr2017_follow_edges.csv.gz"), nodes=real("fr2017_follow_parties.csv")
        )
    assert (network.n_nodes, network.n_edges) == (8277, 704569)
    assert network.attributes["party"].str.contains("/").sum() == 348


@pytest.mark.slow
def test_the_school_contacts_are_found_after_their_times(detect, real):
    path = real("primaryschool.csv.gz")
    run = detect(path, "--edge-above", 3, "--missing-above", 0, "--no-links")
    assert "the ends were taken from columns 2 and 3" in run.out + run.err
    with gzip.open(path, "rt") as lines:
        seconds = [
            20 * rows for rows in Counter(frozenset(line.split()[1:3]) for line in lines).values()
        ]
    edges = sum(total > 60 for total in seconds)
    assert run.record["network"] == {
        "nodes": 242,
        "edges": edges,
        "missing_pairs": len(seconds) - edges,
    }


@pytest.mark.filterwarnings("ignore:.*read only the array")
@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("USAir.mat", (332, 2126)),
        ("Amazon.mat", (10224, 175608)),
        ("tolokers.npz", (11758, 519000)),
    ],
)
def test_benchmarks_in_files_of_arrays(real, name, size):
    network = read_network(real(name))
    assert (network.n_nodes, network.n_edges) == size


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "advised", "size"),
    [
        ("OCnodeslinks_chars.txt", {}, (1899, 13838)),
        ("otc_network.csv", {"signed": True}, (5881, 21492)),
        ("alpha_network.csv", {"signed": True}, (3783, 14124)),
        ("wikipedia.csv", {"weight": "none"}, (9227, 18257)),
    ],
)
@pytest.mark.slow
def test_a_log_is_read_as_it_is_or_as_advised(real, name, advised, size):
    for key, value in advised.items():
        with pytest.raises(ValueError, match=f"{key}={value!r}"):
            read_network(real(name))
    network = read_network(real(name), **advised)
    assert (network.n_nodes, network.n_edges) == size
    assert "time" in network.interactions
