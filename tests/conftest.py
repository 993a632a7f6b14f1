import hashlib
import json
import os
from collections import Counter
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from types import SimpleNamespace

import pytest

from oddnodes.experiments.datasets.catalogue import UnavailableError, load

pytest_plugins = ["tests.workflow.checkout"]

# No test may reach the web; downloads are tested against servers on loopback.
os.environ["ODDNODES_NO_WEB"] = "1"


def pytest_collection_modifyitems(items):
    """The slowest files first, so that no worker is left with one of them at the end."""
    slow = Counter(item.path for item in items if item.get_closest_marker("slow"))
    run_snakemake = ("workflow", "release")
    items.sort(key=lambda item: (item.path.parent.name not in run_snakemake, -slow[item.path]))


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


@pytest.fixture
def server():
    """A web server on loopback. `files` maps a path to bytes, or to (bytes, announced length).

    `refusals` are (status, headers) that it answers with first, one a request.
    """
    files, asked, agents, refusals = {}, [], [], []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            agents.append(self.headers["User-Agent"])
            if refusals:
                status, headers = refusals.pop(0)
                self.send_response(status)
                for header in (headers | {"Content-Length": "0"}).items():
                    self.send_header(*header)
                self.end_headers()
                return
            if self.path not in files:
                self.send_error(404)
                return
            entry = files[self.path]
            body, length = entry if isinstance(entry, tuple) else (entry, len(entry))
            self.send_response(200)
            self.send_header("Content-Length", str(length))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as httpd:
        Thread(target=httpd.serve_forever, args=(0.01,), daemon=True).start()
        url = f"http://127.0.0.1:{httpd.server_port}"
        yield SimpleNamespace(url=url, files=files, asked=asked, agents=agents, refusals=refusals)
        httpd.shutdown()


@pytest.fixture
def zenodo(server):
    """Publish files on a mock of the #Élysée2017fr record."""

    def publish(files, old_style=True):
        entries = []
        for name, body in files.items():
            digest = hashlib.md5(body).hexdigest()
            old = {"key": name, "checksum": f"md5:{digest}"}
            entries.append(old if old_style else {"filename": name, "checksum": digest})
            server.files[f"/records/5535333/files/{name}?download=1"] = body
        server.files["/api/records/5535333"] = json.dumps({"files": entries}).encode()
        return server.url

    return publish
