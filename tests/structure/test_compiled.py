import importlib
import sys

import pytest
from numba.core.caching import IndexDataCacheFile

from oddnodes.structure import compiled

HEAD = "from oddnodes.structure.compiled import compiled\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Import afresh a loop whose callee and constants are in another file."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (tmp_path / "loop.py").write_text(
        f"{HEAD}import other\nfrom other import A, callee\n"
        "@compiled\ndef loop():\n    return A + other.B + callee()\n"
    )

    def run(a=1, b=10, c=100):
        (tmp_path / "other.py").write_text(
            f"{HEAD}A, B = {a}, {b}\n@compiled\ndef callee():\n    return {c}\n"
        )
        importlib.invalidate_caches()
        loop = importlib.import_module("loop").loop
        result = loop(), bool(loop.stats.cache_hits)
        del sys.modules["loop"], sys.modules["other"]
        return result

    return run


def test_the_cache_follows_constants_and_callees_in_other_files(load):
    assert [load(), load()] == [(111, False), (111, True)]
    assert [load(a=2)[0], load(b=20)[0], load(c=200)[0]] == [112, 121, 211]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_rebuilt(load, tmp_path, suffix):
    load()
    for path in tmp_path.rglob(f"*.{suffix}"):
        path.write_bytes(b"")
    assert [load(), load()] == [(111, False), (111, True)]


def test_a_full_disk_costs_only_the_cache(load, monkeypatch):
    def refuse(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", refuse)
    assert [load(), load()] == [(111, False)] * 2


def test_without_numbas_private_interface_its_public_cache_serves(load, monkeypatch):
    def changed():
        raise AttributeError("_index_key")

    monkeypatch.setattr(compiled, "_safe_cache_class", changed)
    assert [load(), load()] == [(111, False), (111, True)]


def test_where_no_folder_can_be_written_it_says_that_every_run_compiles(load, capsys, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError(13, "Read-only file system")

    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    monkeypatch.setattr(compiled._Announcer, "said", False)
    monkeypatch.setattr(compiled, "_uncached", [])
    with compiled.announcing_compilation():
        assert load() == (111, False)
    assert "as every run will" in capsys.readouterr().err


def test_compiling_is_announced_and_loading_is_not(load, capsys, monkeypatch):
    for notices in (1, 0):
        monkeypatch.setattr(compiled._Announcer, "said", False)
        with compiled.announcing_compilation():
            load()
        assert capsys.readouterr().err.count("Compiling") == notices
