"""Downloads that are checked before they are kept."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from oddnodes import __version__
from oddnodes.io.atomic import atomic_path

_TIMEOUT_SECONDS = 60
_RETRIES = 4
_BACKOFF_SECONDS = 1.0
_LONGEST_WAIT_SECONDS = 120
_PIP_TIMEOUT_SECONDS = 600


class FetchError(OSError):
    """A file could not be had, or is not the file that was expected."""


def web_allowed() -> bool:
    return os.environ.get("ODDNODES_NO_WEB", "") in ("", "0")


def verify(path: Path, checksum: str, name: str | None = None) -> None:
    """Refuse a file whose `algorithm:digest` is not `checksum`."""
    algorithm, expected = checksum.split(":")
    with path.open("rb") as file:
        found = hashlib.file_digest(file, algorithm).hexdigest()
    if found != expected.lower():
        raise FetchError(
            f"{name or path.name} is corrupt or partial: its {algorithm} is {found}, not {expected}"
        )


def download(url: str, target: Path, check: str | Callable[[Path], object]) -> Path:
    """Fetch `url` to `target` if it passes `check`: a checksum, or a function that raises."""
    failure = f"{target.name} could not be downloaded"
    with atomic_path(target) as scratch:
        with _response(url, failure) as response, scratch.open("wb") as file:
            file.writelines(response.iter_content(1 << 20))
        if isinstance(check, str):
            verify(scratch, check, target.name)
        else:
            check(scratch)
    return target


def download_json(url: str) -> Any:
    with _response(url, f"{url} could not be read") as response:
        return response.json()


def download_wheel(requirement: str, target: Path, checksum: str) -> Path:
    """Fetch a wheel through pip and its index. Nothing in it is installed or run."""
    command = [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary=:all:"]
    with tempfile.TemporaryDirectory() as folder:
        try:
            subprocess.run(
                [*command, "--retries=1", "--no-input", "--dest", folder, requirement],
                check=True,
                capture_output=True,
                timeout=_PIP_TIMEOUT_SECONDS,
            )
        except subprocess.SubprocessError as error:
            raise FetchError(f"pip could not download {requirement}") from error
        wheel = next(Path(folder).glob("*.whl"))
        verify(wheel, checksum)
        with atomic_path(target) as scratch:
            shutil.copyfile(wheel, scratch)
    return target


@contextmanager
def _response(url: str, failure: str) -> Iterator[Any]:
    """A good response, after a few more tries if the server is busy."""
    host = urlsplit(url).hostname
    if not web_allowed() and host not in ("127.0.0.1", "::1", "localhost"):
        raise FetchError(f"ODDNODES_NO_WEB forbids contacting {host}")
    import requests

    retry = requests.adapters.Retry(
        total=_RETRIES,
        connect=0,
        status_forcelist=(429, *range(500, 600)),
        backoff_factor=_BACKOFF_SECONDS,
        retry_after_max=_LONGEST_WAIT_SECONDS,
        raise_on_status=False,
    )
    with requests.Session() as session:
        for scheme in ("http://", "https://"):
            session.mount(scheme, requests.adapters.HTTPAdapter(max_retries=retry))
        # Zenodo has blocked the default agent, and asks for tool/version.
        session.headers["User-Agent"] = f"oddnodes/{__version__}"
        # A server on loopback could otherwise redirect to the web.
        options: dict[str, Any] = {
            "timeout": _TIMEOUT_SECONDS,
            "allow_redirects": web_allowed(),
            "stream": True,
        }
        try:
            with session.get(url, **options) as response:
                response.raise_for_status()
                yield response
        except OSError as error:
            refusal = getattr(error, "response", None)
            cause = type(error).__name__ if refusal is None else f"HTTP {refusal.status_code}"
            raise FetchError(f"{failure}: {cause}") from error
