"""Downloads that are checked before they are kept."""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from oddnodes.io.atomic import atomic_path

_TIMEOUT_SECONDS = 60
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
    options = _request_options(url)
    import pooch

    with atomic_path(target) as scratch:
        try:
            pooch.HTTPDownloader(chunk_size=1 << 20, **options)(url, str(scratch), None)
        except OSError as error:
            raise FetchError(f"{target.name} could not be downloaded: {_cause(error)}") from error
        if isinstance(check, str):
            verify(scratch, check, target.name)
        else:
            check(scratch)
    return target


def download_json(url: str) -> Any:
    options = _request_options(url)
    import requests

    try:
        response = requests.get(url, **options)
        response.raise_for_status()
        return response.json()
    except OSError as error:
        raise FetchError(f"{url} could not be read: {_cause(error)}") from error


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


def _request_options(url: str) -> dict[str, Any]:
    host = urlsplit(url).hostname
    if not web_allowed() and host not in ("127.0.0.1", "::1", "localhost"):
        raise FetchError(f"ODDNODES_NO_WEB forbids contacting {host}")
    # A server on loopback could otherwise redirect to the web.
    return {"timeout": _TIMEOUT_SECONDS, "allow_redirects": web_allowed()}


def _cause(error: OSError) -> str:
    response = getattr(error, "response", None)
    return type(error).__name__ if response is None else f"HTTP {response.status_code}"
