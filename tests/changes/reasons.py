"""Check every number in a change's reason against the raw log, with none of the library's code."""

import re

import pandas as pd

TIME = r"-?\d[\d.-]*\d(?: \d\d:[\d:.]*\d)?|-?\d"
WHEN = re.compile(rf"(on|at|until|since|from) (?:time )?({TIME})(?: to ({TIME}))?,? ", re.I)
SHARES = re.compile(
    r"([\d.]+)% of its ([\d,]+) partners? (?:was|were) (in|shared with) (.+?)"
    r"(?: and ([\d.]+)% (?:in|shared with) (.+))?"
)
BURST = re.compile(
    r"it had ([\d,]+) partners?, ([\d,]+) of them at no other time; at all other times together it "
    r"had ([\d,]+)(?:\. Of the former, ([\d.]+)% were in (.+); of the latter, ([\d.]+)%)?"
)
OVERLAP = re.compile(r"it had ([\d,]+)(?: partners?|, including ([\d,]+) of those ([\d,]+))")


def check_reason(log, node, kind, reason, members):
    """`log` has source, target and time. `members` maps a community's name to its nodes."""
    log = log.dropna(subset="time")
    both = pd.concat([log, log.rename(columns={"source": "target", "target": "source"})])
    both = both[both["source"] != both["target"]]
    as_time = pd.Timestamp if both["time"].dtype.kind == "M" else float
    own_times = both.loc[both["source"] == node, "time"]

    def during(clause):
        word, first, last = (match := WHEN.match(clause)).groups()
        start, end = as_time(first), as_time(last or first)
        # "Until" and "since" reach to the node's own first and last rows.
        start = own_times.min() if word.lower() == "until" else start
        end = own_times.max() if word.lower() == "since" else end
        return both["time"].between(start, end), clause[match.end() :]

    def partners(of, rows):
        return set(both.loc[rows & (both["source"].astype(str) == str(of)), "target"])

    opening = "Its circle of partners keeps changing. For example, "
    text = reason.removeprefix(opening).removesuffix(".")
    assert (kind == "erratic") == reason.startswith(opening)
    if kind == "burst":
        rows, rest = during(text)
        count, strangers, others, share, name, usual = BURST.fullmatch(rest).groups()
        inside, outside = partners(node, rows), partners(node, ~rows)
        assert [count, strangers, others] == counts(inside, inside - outside, outside)
        if name:
            assert_share(share, inside, members[name])
            assert_share(usual, outside, members[name])
        return
    earlier = set()
    assert "; " in text
    for clause in text.split("; "):
        rows, rest = during(clause)
        own = partners(node, rows)
        if match := SHARES.fullmatch(rest):
            share, count, relation, name, second_share, second = match.groups()
            for quoted, each in [(share, name), (second_share, second)][: 1 + bool(second)]:
                nodes_meant = members[each] if relation == "in" else partners(each, rows)
                assert_share(quoted, own, nodes_meant)
        else:
            count, kept, of = OVERLAP.fullmatch(rest).groups()
            assert not earlier or [kept, of] == counts(own & earlier, earlier)
        assert [count] == counts(own)
        earlier = own


def counts(*sets):
    return [f"{len(each):,}" for each in sets]


def assert_share(quoted, partners, nodes_meant):
    true = 100 * len(partners & set(nodes_meant)) / len(partners)
    assert abs(float(quoted) - true) <= 0.5001 * 10 ** -len(quoted.partition(".")[2])
