"""Times as people write them."""

import datetime
import re
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from oddnodes import Network
from oddnodes.network.graph import interaction_rows
from tests.io import time_columns
from tests.io.samples import saved, workbook

MOMENTS = [pd.Timestamp("2021-03-04 15:06:07"), pd.Timestamp("2021-03-25 00:30:00")]
DAYS = [moment.normalize() for moment in MOMENTS]


def log(*times, title="when"):
    rows = "".join(f'n{at},n{at + 1},"{time}"\n' for at, time in enumerate(times))
    return f"source,target,{title}\n{rows}"


def spelt(layout):
    return [moment.strftime(layout) for moment in MOMENTS]


@pytest.mark.parametrize("options", [{}, {"time": "when"}], ids=["guessed", "named"])
@pytest.mark.parametrize(
    ("times", "expected"),
    [
        (spelt("%Y-%m-%dT%H:%M:%S"), MOMENTS),
        (spelt("%Y-%m-%d %H:%M:%S.000000000Z"), MOMENTS),
        (spelt("%Y-%m-%d %H:%M:%S UTC"), MOMENTS),
        (["2021-03-04T17:06:07+02:00", "2021-03-24T19:30-0500"], MOMENTS),
        (["2021-03-04 17:06:07 +0200", "2021-03-24 20:30 EDT"], MOMENTS),
        (spelt("%Y/%m/%d %H:%M:%S"), MOMENTS),
        (spelt("%d/%m/%Y %H:%M:%S"), MOMENTS),
        (spelt("%m/%d/%y %I:%M:%S %p"), MOMENTS),
        (spelt("%a, %d %b %Y %H:%M:%S +0000 (GMT)"), MOMENTS),
        (spelt("%a %b %d %H:%M:%S +0000 %Y"), MOMENTS),
        (spelt("[%d/%b/%Y:%H:%M:%S +0000]"), MOMENTS),
        (spelt("%Y%m%d%H%M%S"), MOMENTS),
        *(([moment.value // unit for moment in MOMENTS], MOMENTS) for unit in (1, 10**6, 10**9)),
        (spelt("%Y%m%d"), DAYS),
        (spelt("%d-%b-%y"), DAYS),
        (["March 4th, 2021", "Mar. 25, 2021"], DAYS),
        (["04.03.2021", "05.03.2021"], [DAYS[0], pd.Timestamp("2021-03-05")]),
        (["2021-03", "2021-04"], [pd.Timestamp("2021-03-01"), pd.Timestamp("2021-04-01")]),
        ([1999, 2004], [1999, 2004]),
        (["44259,5", "-2"], [44259.5, -2]),
        (["9:30", "10:00:05"], [34200, 36005]),
    ],
)
def test_spellings(read, times, expected, options):
    found = read(log(*times), **options)
    assert (found.network.interactions["time"].tolist(), found.notes) == (expected, "")


@pytest.mark.parametrize(
    ("times", "message"),
    [
        (["01/01/2021", "03/04/2021"], "line 3: .*'03/04/2021' may have the day or the month"),
        (["25/03/2021", "26/03/2021", "03/25/2021"], "line 4: .*in another order"),
        (["2021-03-04", "2021-02-30"], "line 3: .*'2021-02-30' is not a date"),
        (["2021-03-04", "soon"], "line 3: .*'soon' is not a date"),
        (["2021-03-04", ""], "line 3: the time is missing, as on 1 of 2 rows"),
        (["", "2021-03-04 10:00Z"], "line 2: the time is missing"),
        (["01/01/2021", "01/02/2021", "01/03/2021"], "line 3: .*the rows do not tell"),
        (["24/03/14 09:00", "24/03/14 10:00"], "line 2: .*the day or the year first"),
        (["2021-03-04 10:00Z", "2021-03-04 11:00"], "line 3: .*lacks a zone"),
        (["2021-03-04 10:00", "2021-03-04 25:00"], "line 3: .*no such time of day"),
        ([1, 2, "soon"], "line 4: .*'soon' is not a number"),
    ],
)
def test_a_named_column_is_refused_and_a_guessed_one_dropped(read, times, message):
    with pytest.raises(ValueError, match=message):
        read(log(*times), time="when")
    found = read(log(*times))
    assert (len(found.edges), "time" in found.network.interactions) == (len(times), False)
    assert "kept no times from column 'when' (line" in found.notes


FRAME = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "sent": MOMENTS})
ZONED = FRAME.assign(sent=FRAME["sent"].dt.tz_localize("UTC").dt.tz_convert("+09:00"))


@pytest.mark.parametrize(
    "content",
    [
        workbook(A=[tuple(FRAME), *FRAME.astype(object).to_numpy().tolist()]),
        saved(FRAME.to_parquet),
        saved(ZONED.to_parquet),
        "source,target,date,time\na,b,2021-03-04,15:06:07\nb,c,2021-03-25,00:30\n",
        "a b 2021-03-04 15:06:07\nb c 2021-03-25 00:30:00\n",
        "a b 03/04/2021 3:06:07 PM\nb c 03/25/2021 12:30:00 AM\n",
        "source,target,year,month,day,hour,min,sec\na,b,2021,3,4,15,6,7\nb,c,2021,3,25,0,30,0\n",
        "".join(f"{i} {j} {{'date': '{t}'}}\n" for i, j, t in FRAME.to_numpy()),
        "a b 1614870367\nb c 1616632200\n",
    ],
    ids=["xlsx", "parquet", "zoned", "two columns", "spaces", "PM", "parts", "networkx", "epochs"],
)
def test_times_are_found(read, content):
    rows = read(content).network.interactions
    assert rows.to_dict("list") == {"source": ["a", "b"], "target": ["b", "c"], "time": MOMENTS}
    assert "time" not in read(content, time="none").network.interactions


@pytest.mark.parametrize(
    "frame", [FRAME, ZONED, FRAME.astype(str), FRAME.astype(object)], ids=range(4)
)
def test_the_times_of_a_frame(frame):
    for options in ({}, {"time": "sent"}):
        assert Network.from_edges(frame, **options).interactions["time"].tolist() == MOMENTS


def test_a_frame_is_refused_by_its_row():
    frame = FRAME.assign(sent=[datetime.date(2021, 3, 4), None]).set_axis([7, 8])
    with pytest.raises(ValueError, match="row 8: the time is missing"):
        Network.from_edges(frame, time="sent")


@pytest.mark.slow
def test_no_generated_column_is_misread_and_nine_in_ten_are_read():
    rng, results = np.random.default_rng(2), Counter()
    for spelling in time_columns.SPELLINGS:
        for span in time_columns.SPANS_IN_DAYS:
            column = time_columns.make_column(spelling, span, 30, rng.random() < 0.5, rng)
            results[time_columns.outcome(column)] += 1
            assert time_columns.outcome(column, time_format=spelling) == "right", spelling
    assert set(results) <= {"right", "refused"}
    assert results["right"] >= 0.9 * results.total()


def test_each_format_that_a_refusal_offers_works(read):
    content = log("03/04/2021 9:30 PM", "03/04/2021 10:00 PM")
    with pytest.raises(ValueError, match="time_format") as refusal:
        read(content, time="when")
    offered = re.findall("time_format='(.*?)'", str(refusal.value))
    firsts = [read(content, time_format=each).network.interactions["time"][0] for each in offered]
    assert firsts == [pd.Timestamp("2021-04-03 21:30"), pd.Timestamp("2021-03-04 21:30")]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_format": "%m/%d/%Y"}, "line 2: the time '25/03/2021' does not match"),
        ({"time_format": "%Q"}, "is not a strftime pattern"),
        ({"time_format": "dd/mm/yyyy"}, "must be a strftime pattern"),
        ({"time_format": "%Y", "time": "none"}, "reads no times"),
    ],
)
def test_a_format_that_does_not_fit_is_refused(read, options, message):
    with pytest.raises(ValueError, match=message):
        read(log("25/03/2021", "26/03/2021"), **options)


def test_a_frame_takes_a_format():
    frame = FRAME.assign(sent=[210304, 210325])
    assert (
        Network.from_edges(frame, time="sent", time_format="%y%m%d").interactions["time"].tolist()
        == DAYS
    )
    with pytest.raises(ValueError, match="no column of times"):
        Network.from_edges(FRAME[["source", "target"]], time_format="%y%m%d")


MONTH = [f"2021-03-{day:02}" for day in range(1, 31)]


@pytest.mark.parametrize(
    ("times", "note"),
    [
        ([*MONTH, "9999-12-31"], "1 row kept with a time so far from all others.*line 32"),
        ([*MONTH, "1970-01-01"], "so far from all others"),
        ([*MONTH, "2021-02-30"], r"1 row kept without a time, from line 32 \('2021-02-30'\)"),
        ([*MONTH, "NULL"], "1 row kept without a time"),
        ([*range(1_614_556_800, 1_617_148_800, 86_400), 0], "1 row kept without a time"),
    ],
)
def test_one_bad_time_spoils_no_other(read, times, note):
    found = read(log(*times))
    seconds = interaction_rows(found.network).times
    assert found.network.interactions["time"][:30].tolist() == pd.to_datetime(MONTH).tolist()
    assert (len(found.edges), np.isnan(seconds).tolist()) == (31, [False] * 30 + [True])
    assert re.search(note, found.notes)


def test_a_date_that_describes_a_node_is_not_the_time(read):
    rows = [f"n{k % 3},m{k},2020-01-0{1 + k % 3},2021-03-{25 - k * k % 7}" for k in range(9)]
    found = read("\n".join(["source,target,p,q", *rows]))
    assert set(found.network.interactions["time"].dt.year) == {2021}


@pytest.mark.parametrize("n_days", [7, 365, 1500])
@pytest.mark.parametrize("stray", ["69-01-01", "01-01-01", "31-12-31"])
def test_one_stray_date_does_not_turn_the_order(read, n_days, stray):
    offsets = np.random.default_rng(0).integers(n_days, size=60)
    days = pd.Timestamp("2021-03-14") + pd.to_timedelta(offsets, unit="D")
    found = read(log(*days.strftime("%y-%m-%d"), stray), time="when")
    assert found.network.interactions["time"][:60].tolist() == days.tolist()


def test_a_date_that_only_the_other_order_can_read_leaves_a_week_in_doubt(read):
    week = [f"21-03-{day}" for day in range(14, 21)] * 8
    with pytest.raises(ValueError, match="the day or the year first"):
        read(log(*week[::-3], *week, "24-02-30"), time="when")
