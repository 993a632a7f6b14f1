"""Small logs with one difficulty each, read from the file and from its data frame."""

import re
import warnings
from pathlib import Path

import pandas as pd
import pytest

from oddnodes import Network, read_network

LOGS = Path(__file__).parent / "cases" / "logs"
TRIANGLE = "Ann>Bo Bo>Cy Cy>Ann"
MAILS = (
    "ann@x.org>bo@x.org ann@x.org>cy@x.org bo@x.org>ann@x.org cy@x.org>ann@x.org cy@x.org>bo@x.org"
)


def march(*times):
    return [pd.Timestamp(f"2024-03-{time}") if time else pd.NaT for time in times]


MORNINGS, DAYS = march("14 09:00", "15 10:00", "16 11:00"), march(14, 15, 16)
APRIL = pd.Timestamp("2024-04-02")
# The rows of each file, their times, and words of a note that it must give.
CASES = {
    "two-digit-year-first.csv": (TRIANGLE, [*MORNINGS[:2], APRIL.replace(hour=11)], "year first"),
    "month-first-with-dots.csv": (TRIANGLE, pd.to_datetime(["20240102", "20240113", "20240201"])),
    "thousands-in-times.csv": (TRIANGLE, [999, 1000, 1001], "separates thousands"),
    "mixed-epoch-units.csv": (TRIANGLE, march("14 09:00", "15 09:00", "16 09:00"), "one unit"),
    "duration-as-clock.csv": (TRIANGLE, DAYS),
    "birth-date-as-time.csv": (f"{TRIANGLE} Ann>Cy", MORNINGS + march("17 12:00")),
    "end-date-as-time.csv": (TRIANGLE, MORNINGS),
    "year-month-day.csv": ("AAA>BBB BBB>CCC CCC>AAA", [*DAYS[:2], APRIL]),
    "clock-before-date.csv": (TRIANGLE, march("14 09:00", "14 10:30", "14 11:45")),
    "recipients-lose-times.csv": (MAILS, [MORNINGS[row] for row in (0, 0, 1, 2, 2)], "list of"),
    "commented-header.csv": ("1>2 2>3 3>1 3>4", [0, 300, 600, 900]),
    "one-missing-time.csv": (f"{TRIANGLE} Ann>Dee", march(14, None, 16, 17), "1 row kept without"),
    "networkx-edgelist-time.txt": (TRIANGLE, [1, 2, 3]),
    "gephi-timeset.csv": (TRIANGLE, MORNINGS),
    "dash-before-clock.csv": (TRIANGLE, MORNINGS),
    "dotted-clock.csv": ("Ann>Bo Bo>Cy", MORNINGS[:2]),
    "js-date.csv": ("Ann>Bo Bo>Cy", march("14 08:00", "15 09:00")),
    "narrow-space-before-pm.csv": (
        "Ann>Bo Bo>Cy",
        pd.to_datetime(["20240131T1405", "20240131T1505"]),
    ),
    "scores-as-ends.csv": (
        "Cedar>Alder Birch>Alder Alder>Cedar Alder>Birch Cedar>Birch Birch>Cedar",
        march(*range(14, 20)),
    ),
    "empty-target-as-adjacency-list.csv": (
        "Ann>Bo Bo>Cy",
        march("14 09:00", "14 09:01"),
        "dropped 1 row",
    ),
    "frame-recipients.csv": (MAILS, [], "list of"),
    "called-before-calling.csv": (
        "5550001>5550002 5550002>5550001 5550001>5550003 5550002>5550003",
        MORNINGS + march("17 11:00"),
    ),
    "payer-payee-undirected.csv": ("Ann>Bo Bo>Cy Ann>Cy", DAYS),
    "all-returned-undirected.csv": ("Ann>Bo Bo>Ann Bo>Cy Cy>Bo", march(14, 20, 21, 29)),
    "empty-target.csv": (
        "0xa1>0xb2 0xc3>0xa1 0xb2>0xc3",
        march("14 09:00:00", "14 09:00:24", "14 09:00:36"),
        "dropped 1 row with an empty end",
    ),
    "station-id-and-name.csv": ("M320>M321 M322>M323", march("14 00:00", "14 01:00")),
}


def from_frame(path):
    return Network(pd.read_csv(path))


def rows_of(network):
    rows = network.interactions
    return [
        f"{source}>{target}" for source, target in zip(rows["source"], rows["target"], strict=True)
    ]


@pytest.mark.parametrize(
    ("name", "reader"),
    [(name, read_network) for name in CASES]
    + [(name, from_frame) for name in CASES if name.endswith(".csv")],
)
def test_rows_and_times(name, reader):
    rows, times, *notes = CASES[name]
    with warnings.catch_warnings(record=True, action="always") as caught:
        network = reader(LOGS / name)
    assert rows_of(network) == rows.split()
    assert set(map(str, network.nodes)) == set(re.split("[ >]", rows))
    assert list(map(str, network.interactions.get("time", []))) == list(map(str, times))
    assert all(note in str(caught[0].message) for note in notes)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("reader", [read_network, from_frame])
@pytest.mark.parametrize("name", ["payer-payee-undirected.csv", "all-returned-undirected.csv"])
def test_titles_tell_the_direction(name, reader):
    assert reader(LOGS / name).is_directed
    assert not read_network(LOGS / name, directed=False).is_directed


@pytest.mark.parametrize(
    "options", [{}, {"source": "user_id", "target": "item_id", "time": "timestamp"}]
)
def test_the_last_title_may_stand_for_many_features(read, options):
    network = read((LOGS / "short-header.csv").read_bytes(), two_mode=True, **options).network
    assert (network.n_nodes, network.n_edges) == (6, 4)
    assert network.interactions["time"].tolist() == [0, 36, 77, 131]


def test_a_header_alone_is_no_edge():
    with pytest.raises(ValueError, match="no rows below the header"):
        read_network(LOGS / "header-only.tsv")


def test_a_commented_header_names_columns_and_keeps_a_third_as_the_weight(read):
    content = "# rater ratee stars when\n1 2 5 10\n2 3 4 20\n"
    for options in ({}, {"source": "rater", "target": "ratee", "weight": "stars"}):
        rows = read(content, **options).network.interactions
        assert (rows["weight"].tolist(), rows["time"].tolist()) == ([5, 4], [10, 20])


def test_recipients_that_never_write_are_split_and_share_the_weight(read):
    content = "from,to,weight\na@x.org,b@x.org; c@x.org,3\na@x.org,d@x.org,1\ne@x.org,,1\n"
    found = read(content)
    assert rows_of(found.network) == [f"a@x.org>{name}@x.org" for name in "bcd"]
    assert (found.network.interactions["weight"].tolist(), len(found.nodes)) == ([3, 3, 1], 5)


def test_many_empty_ends_are_refused(read):
    with pytest.raises(ValueError, match=r"line 3: .*empty in 2 of 4 rows"):
        read("source,target,weight\na,b,1\nb,,1\n,c,1\nc,a,1\n")


def test_the_note_on_weights_of_zero_names_the_option_that_keeps_them(read):
    content = "payer,payee,value\na,b,0\nb,c,2\n"
    assert "signed=True keeps" in read(content).notes
    assert len(read(content, signed=True).edges) == 2


def test_a_frame_may_hold_recipients_as_lists():
    frame = pd.DataFrame({"from": ["a", "b"], "to": [["b", "c"], ["c"]], "step": [5, 6]})
    network = Network.from_edges(frame, time="step")
    assert rows_of(network) == ["a>b", "a>c", "b>c"]
    assert network.interactions["time"].tolist() == [5, 5, 6]


def test_recipients_may_have_names_before_their_addresses(read):
    found = read('from,to\nAl <a@x>,"Bo Ray <b@x>, Cy <c@x>"\nCy <c@x>,Bo Ray <b@x>\n')
    assert (found.nodes, len(found.edges)) == (["Al <a@x>", "Bo Ray <b@x>", "Cy <c@x>"], 3)
