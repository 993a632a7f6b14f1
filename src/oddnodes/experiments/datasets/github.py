"""Data sets whose files lie on GitHub at a fixed commit. docs/data.md credits each."""

from collections.abc import Callable
from pathlib import Path

from oddnodes.experiments.datasets import layouts
from oddnodes.experiments.datasets.source import DataSource
from oddnodes.experiments.datasets.store import Store
from oddnodes.network.graph import Network

SHA256 = {
    "USAir.mat": "6b48a37e2bb398234e5383787c30dca087de704366a2b7b05d64cc2f53210e0b",
    "NS.mat": "c69258a674e13115e34ec11343c92f352bcec635baf3fe40f0adf6e8a5037019",
    "PB.mat": "c0eca0a3b5bac0ecd46491c2a1e080ec22e445d28f9975bc776dc07b3d672d88",
    "Yeast.mat": "2d199acffa6cecd9dfd0d13f0c4eaecd34158e83f1a717e5da7e38089692e112",
    "Celegans.mat": "450bb6f3ca833a65f53ee59103945ef87da70de2c6d262b1a760b9eefce287d6",
    "Power.mat": "87d7b9d5449b6a18fad4fdd662efd33be84c805ea66692f9e2e0791569c5a478",
    "Router.mat": "bae603199c2ddb0f8776acb1962c9c6ed89773da9d41377d6a7f8cc2b1e3a1c1",
    "Ecoli.mat": "6701fdf0a01c01406e98f9874b04d4fbcae5786d71fad009f4501c0b6086df5e",
    "all.edges.gz": "8b6cd365a949b2701f88bc84f667e69f9482492cefee725db89ddf602962b724",
    "all.nodes.gz": "079aab22463192c5aff348e63db33b7b5814ddf1792d5a821ccced30c515c148",
    "mention.edges.gz": "896f07869b85c3530c2ffc47a469458daffb4bce820a542943891ac95bff9005",
    "mention.nodes.gz": "ba0aefbb3ac703b719718cf0bb2174f4b314ff4764912721597ef71fe13f6925",
    "email-Enron.edges.gz": "e5244b875bd950ddb7e3f464a678b90982169ee2c5185a112d193b57a5b3a2a4",
    "email-Eu-core.txt": "e37f128066b9130c8b87ce2479cde08bd7b2e19439e95a71123a3ee41e60feb1",
    "email-Eu-core-department-labels.txt": (
        "ccbcbcab60811d3d6ad1100c768027bdee3b68237275bfd2c5a44f72c13f9c64"
    ),
    "otc_network.csv": "76bd9d8f1d3ff9a1813d9fc8e6902a0ee4d0a2f8c1003842dbc9ec79149ab60c",
    "otc_gt.csv": "73dab2edf3004b112cedaf75cbc4c953981798bfaa83eac3fa5bac2d59a3d040",
    "alpha_network.csv": "1b2a970f327d0ceba0c57bd5919670257cbe4cc0704e2ddac09abc4b08e2ca4d",
    "alpha_gt.csv": "bac1e343e998c5ddd32b8064a5fd45934a872ef98359dc1afe3f23398849134b",
    "ethereum_edges.csv": "da2057d5f7005154d512eda83c28f454d3c88822aaa1b7cb6114a97cb0b2da59",
    "ethereum_nodes.csv": "84033f251e80acb8aa15a1e58f078ca8573ca2a2967a4b89b3cee7b2251fc1ba",
    "wikipedia.csv": "b68d35966dd1c013bce7432184778eb6edb0766ad65cd66bb5ca7ed9876c81ab",
    "OCnodeslinks_chars.txt": "72ca06f1dea84472cd025f1248f179a015b92f145097fb2cae3d687a844d3c39",
    "all_cfb_games_1924_2024.csv": (
        "928de520a69cd6780e7875d4ff40d090d8cc4893f715e2397b5efd10ec506232"
    ),
    "sen111kh.dta": "eead411ce39b11421a1b1662f2e0c6f5fb88c70b54859c616c848ce074861dbe",
    "Amazon.mat": "e36e1714864c755f101c1c5180510b7609fdc80db5d9a3264b388b0a98d5208e",
    "tolokers.npz": "dacf3ac94cec53d03cd2adb5255c08b33dee1656c33ca8164a464bd9450a1667",
    "football.gml": "1e271fa2e2ed184078273077fddc48299f0b263923394e4e2c06c4bbc4ea73cc",
    "polbooks.gml": "708ff6b0ccea0b94205d4f3b396985bc173a6ef5616f240474895495ef904f09",
}
# Files that are renamed here, since their own names would not tell their data set.
_ORIGINALS = {"ethereum_edges.csv": "edges.csv", "ethereum_nodes.csv": "nodes_train_test_split.csv"}
_COURSE = (
    "CambridgeUniversityPress/FirstCourseNetworkScience/"
    "de9b42e3953ed90616940a801f64489067c1b888/datasets"
)
_CONOVER = f"{_COURSE}/icwsm_polarization"
_FLUID = "aletundo/fluidc-and-fluidcplus/32e75c14ec8b57bf4a9312dd39adb620a05481bf"
_SEAL = "muhanzhang/SEAL/ca1f019a15fb0c21796042165b4e6bee73981dd3/MATLAB/data"


def _pinned(folder: str, read: Callable[..., Network], *names: str) -> DataSource:
    """Describe a data set by its files in `folder`, which is `owner/repository/commit/path`."""
    address = f"https://raw.githubusercontent.com/{folder}"
    files = (f"{_ORIGINALS[n]} (renamed {n})" if n in _ORIGINALS else n for n in names)

    def fetch(store: Store) -> list[Path]:
        return [store.get(n, address, f"sha256:{SHA256[n]}", _ORIGINALS.get(n)) for n in names]

    return DataSource(f"{' and '.join(files)} from {address}/", fetch, read)


SOURCES = {
    "usair": _pinned(_SEAL, layouts.seal, "USAir.mat"),
    "ns": _pinned(_SEAL, layouts.seal, "NS.mat"),
    "pb": _pinned(_SEAL, layouts.seal, "PB.mat"),
    "yeast": _pinned(_SEAL, layouts.seal, "Yeast.mat"),
    "celegans": _pinned(_SEAL, layouts.seal, "Celegans.mat"),
    "power_grid": _pinned(_SEAL, layouts.seal, "Power.mat"),
    "router": _pinned(_SEAL, layouts.seal, "Router.mat"),
    "ecoli": _pinned(_SEAL, layouts.seal, "Ecoli.mat"),
    "conover": _pinned(_CONOVER, layouts.conover, "all.edges.gz", "all.nodes.gz"),
    "conover_mentions": _pinned(
        _CONOVER, layouts.conover_mentions, "mention.edges.gz", "mention.nodes.gz"
    ),
    "enron": _pinned(f"{_COURSE}/email-Enron", layouts.enron, "email-Enron.edges.gz"),
    "football": _pinned(_FLUID, layouts.football, "football.gml"),
    "polbooks": _pinned(_FLUID, layouts.polbooks, "polbooks.gml"),
    "eu_core": _pinned(
        "AashwinS05/Social-Network-Analysis/4277de0d659c95dc71447bc9701126ea928bc7b5",
        layouts.eu_core,
        "email-Eu-core.txt",
        "email-Eu-core-department-labels.txt",
    ),
    "otc": _pinned(
        "fpour/TGBase/ec3e4c8757d657fff5a8b2d20455a02a71ed993d/data/otc",
        layouts.bitcoin,
        "otc_network.csv",
        "otc_gt.csv",
    ),
    "alpha": _pinned(
        "hellokayas/Sockfarm-Project/f60e4230cb760b04a19a21ee27d7ee0a60aed7d1/rev2data/alpha",
        layouts.bitcoin,
        "alpha_network.csv",
        "alpha_gt.csv",
    ),
    "ethereum": _pinned(
        "KazumaYamamoto2023/DSC180B-Q2-Project/6d326aa8c2df2a1b42abd02c4f00b3447759f2b2/data",
        layouts.ethereum,
        "ethereum_edges.csv",
        "ethereum_nodes.csv",
    ),
    "wikipedia": _pinned(
        "TantalizingPotato/TE-Conv/b0806ccf5eaa13d31821b6f50b5c48c41f77b9b6/data",
        layouts.wikipedia,
        "wikipedia.csv",
    ),
    "messages": _pinned(
        "shenyangHuang/LAD/58330238a1e907d450a3354e7f2f786b53d54262/datasets/UCI_processed",
        layouts.messages,
        "OCnodeslinks_chars.txt",
    ),
    "college_football": _pinned(
        "JacobH140/century-of-college-football/556abe21440047a22f9abb722fb9b58af1c01120",
        layouts.college_football,
        "all_cfb_games_1924_2024.csv",
    ),
    "senate": _pinned(
        "johnmyleswhite/ML_for_Hackers/4aa136e17eef2ca8e2b80079acf3e2075485c441/"
        "09-MDS/data/roll_call",
        layouts.senate,
        "sen111kh.dta",
    ),
    "amazon": _pinned(
        "ljie-07/DGAD/0f5a2f381a6fed1e8148c94f70516eb5a6ffb437/dataset",
        layouts.amazon,
        "Amazon.mat",
    ),
    "tolokers": _pinned(
        "yandex-research/heterophilous-graphs/a431395582e929d88271309716bea4fe24ce6318/data",
        layouts.tolokers,
        "tolokers.npz",
    ),
}
