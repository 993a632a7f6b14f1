"""Folder names that say what is in them."""

import re
from typing import Any

from oddnodes.experiments.seeds import identifier

_LONGEST = 120


def folder_name(settings: dict[str, Any], first: str = "", otherwise: str = "") -> str:
    """Such as `n~500+p~0.1`. One that cannot be spelt out in full ends in a digest."""
    parts = [first] * bool(first) + [f"{key}~{settings[key]}" for key in sorted(settings)]
    whole = "+".join(parts) or otherwise
    name = re.sub(r"[^\w.~+-]+", "_", whole, flags=re.ASCII)[:_LONGEST]
    return name if name == whole else f"{name}+{identifier(whole)[:8]}"
