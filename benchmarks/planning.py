"""How long Snakemake takes to plan a large sweep."""

import json
import subprocess
import sys
from pathlib import Path

from benchmarks.measure import timed
from benchmarks.row import Row

_SNAKEFILE = Path(__file__).parents[1] / "Snakefile"
_LIMIT_SECONDS = 30


def dry_run(folder: Path) -> list[Row]:
    sweep = {
        "replications": 5,
        "grid": {"missing_rate": [k / 50 for k in range(25)], "outliers": list(range(1, 41))},
        "methods": ["exact", "test"],
    }
    config = folder / "sweep.json"
    config.write_text(json.dumps({"only": ["large"], "sweeps": {"large": sweep}}))
    command = [sys.executable, "-m", "snakemake", "--dry-run", "--snakefile", str(_SNAKEFILE)]
    command += ["--directory", str(folder), "--configfile", str(config)]
    seconds, _ = timed(lambda: subprocess.run(command, check=True, capture_output=True))
    detail = "1,000 designs, 2 methods, 5 replications"
    work, target = "Dry run of a sweep of 10,000 fits", f"{_LIMIT_SECONDS} s"
    return [Row("planning", work, seconds, detail, target, met=seconds < _LIMIT_SECONDS)]
