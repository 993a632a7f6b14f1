"""A log of mail in three teams, for the tests of the command and of the report."""

import numpy as np
import pandas as pd


def office_log():
    """p0 goes from Sales to Legal on 1 July, and p1 writes to 25 strangers on 10 October.

    Returns the log, and each person's team. A few have none, and a few rows have no time.
    """
    rng, size, count = np.random.default_rng(0), 150, 9000
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(
        rng.integers(365 * 1440, size=count), "min"
    )
    source = rng.integers(size, size=count)
    team = np.where(rng.random(count) < 0.05, rng.integers(3, size=count), source % 3)
    target = 3 * rng.integers(1, size // 3, size=count) + team
    # From July, p0 takes the place of p4.
    pairs = np.column_stack([source, target])
    is_late = (times >= "2024-07-01")[:, None]
    pairs = np.where(is_late & (pairs == 0), 3, np.where(is_late & (pairs == 4), 0, pairs))
    log = pd.DataFrame({"source": pairs[:, 0], "target": pairs[:, 1], "time": times})
    burst = {"source": 1, "target": np.arange(5, size, 6), "time": pd.Timestamp("2024-10-10")}
    log = pd.concat([log, pd.DataFrame(burst)], ignore_index=True).query("source != target")
    log.loc[log.index[::500], "time"] = pd.NaT
    log[["source", "target"]] = "p" + log[["source", "target"]].astype(str)
    teams = np.array(["Sales", "Legal", "<b>Trade"] * (size // 3))
    teams[-6:] = ""
    return log, pd.DataFrame({"id": [f"p{number}" for number in range(size)], "team": teams})
