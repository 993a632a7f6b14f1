import os
from functools import cache
from pathlib import Path

import pytest

from oddnodes.datasets.catalogue import UnavailableError, load

# No test may reach the web; downloads are tested against servers on loopback.
os.environ["ODDNODES_NO_WEB"] = "1"


@pytest.fixture(scope="session")
def dataset():
    """Load a real network by name, or skip the test where its files are absent."""

    @cache
    def load_or_skip(name):
        try:
            return load(name)
        except UnavailableError as error:
            pytest.skip(str(error))

    return load_or_skip


@pytest.fixture(scope="session")
def data_dir():
    folder = os.environ.get("ODDNODES_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("ODDNODES_DATA does not name a folder of real networks")
    return Path(folder)
