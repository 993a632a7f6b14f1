"""The choice of the two ends, on generated logs whose seeds did not choose the weights."""

from collections import Counter

import pytest

from tests.io.familiar_logs import LAYOUTS, UNSEEN
from tests.io.logs import make_log
from tests.io.score_logs import REPORTED, familiar, outcome


@pytest.mark.parametrize(
    "logs",
    [map(make_log, REPORTED[:100]), familiar(LAYOUTS | UNSEEN, [100], REPORTED[0])],
    ids=["of any kind", "familiar"],
)
@pytest.mark.slow
def test_nine_in_ten_are_read_and_none_wrongly(logs):
    results = [(len(log.rows) >= 30, outcome(log)) for log in logs]
    assert "misread" not in {result for _, result in results}
    long = Counter(result for is_long, result in results if is_long)
    assert long["right"] >= 0.9 * long.total() > 0


def test_a_refusal_shows_the_rows_under_numbered_columns(read):
    content = "p,q,r\nann,tea,cup\nann,jam,jar\nbob,tea,pot\nbob,bun,cup\ncy,jam,jar\n"
    with pytest.raises(ValueError, match=r"pass source=\d and target=\d") as refusal:
        read(content, header=True)
    shown = [line.split() for line in str(refusal.value).splitlines()[1:]]
    assert shown == [["1", "2", "3"], *(line.split(",") for line in content.splitlines()[:4])]
