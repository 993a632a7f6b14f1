"""Find raw data on this computer, or download them and check them before they are kept.

This does not use pooch, which cannot wait as long as a busy server asks, and which replaces a local
file that fails its checksum. A file that the user supplied must be reported, and left alone.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from oddnodes import __version__
from oddnodes.io.atomic import atomic_path

RAW_FOLDER = Path("data/raw")
_TIMEOUT_SECONDS = 60
_RETRIES = 4
_BACKOFF_SECONDS = 1.0
_LONGEST_WAIT_SECONDS = 120
_PIP_TIMEOUT_SECONDS = 600


class FetchError(OSError):
    """A file could not be had, or is not the file that was expected."""


@dataclass(frozen=True)
class Store:
    """Where raw files are looked for, and where downloads go.

    The folder that `ODDNODES_DATA` names is searched first and never written; `folder` is next.
    `mirror` replaces a data set's official address. Without `online`, nothing is downloaded.
    """

    folder: Path = RAW_FOLDER
    mirror: str | None = None
    online: bool = True

    @property
    def folders(self) -> list[Path]:
        given = os.environ.get("ODDNODES_DATA")
        return [Path(given).expanduser(), self.folder] if given else [self.folder]

    def find(self, name: str, checksum: str | None = None) -> Path | None:
        """Return the local file of this name, if there is one. A wrong checksum is an error."""
        for folder in self.folders:
            if (folder / name).is_file():
                if checksum is not None:
                    _check_digest(folder / name, checksum)
                return folder / name
        return None

    def address(self, official: str) -> str:
        """Return the address to download from, or raise if downloading is off."""
        if not self.online:
            raise FetchError("its files are not on this computer")
        return (self.mirror or official).rstrip("/")

    def get(self, name: str, official: str, checksum: str, original: str | None = None) -> Path:
        """Return the local file `name`, after downloading it from `official` if it is absent.

        `original` is its name on the server, if that differs.
        """
        return self.find(name, checksum) or download(
            f"{self.address(official)}/{original or name}", self.folder / name, checksum
        )


def _web_allowed() -> bool:
    return os.environ.get("ODDNODES_NO_WEB", "") in ("", "0")


def _check_digest(path: Path, checksum: str, name: str | None = None) -> None:
    """Raise unless the file has this `checksum`, which is written `algorithm:digest`."""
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
            _check_digest(scratch, check, target.name)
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
        _check_digest(wheel, checksum)
        with atomic_path(target) as scratch:
            shutil.copyfile(wheel, scratch)
    return target


@contextmanager
def _response(url: str, failure: str) -> Iterator[Any]:
    """Yield the server's response, after a few more tries if it is busy, or raise `failure`."""
    host = urlsplit(url).hostname
    if not _web_allowed() and host not in ("127.0.0.1", "::1", "localhost"):
        raise FetchError(f"ODDNODES_NO_WEB forbids contacting {host}")
    import requests  # takes 0.1 s to import, and is needed only for a download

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
            "allow_redirects": _web_allowed(),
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
