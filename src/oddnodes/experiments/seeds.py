"""Seeds and identifiers that depend on what is computed, and on nothing else."""

import hashlib
import json
from typing import Any

import numpy as np


def identifier(*parts: Any) -> str:
    """A digest of JSON-like values in which key order, and 1 against 1.0, do not count."""
    plain = json.loads(json.dumps(parts), parse_int=float)
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:16]


def generator(*parts: Any) -> np.random.Generator:
    return np.random.default_rng(int(identifier(*parts), 16))
