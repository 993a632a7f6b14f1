"""Where a run writes."""

from pathlib import Path


class Folders:
    def __init__(self, subfolder: str = "") -> None:
        self.results, self.figures, self.logs = (
            Path(top, subfolder).as_posix() for top in ("results", "figures", "logs")
        )

    def table(self, study: str, name: str) -> str:
        return f"{self.results}/{study}/{name}.csv"

    def figure(self, name: str) -> dict[str, str]:
        return {ending: f"{self.figures}/{name}.{ending}" for ending in ("png", "pdf")}

    def network(self, dataset: str) -> str:
        return f"{self.results}/networks/{dataset}.npz"

    def status(self, dataset: str) -> str:
        return f"{self.results}/networks/{dataset}.json"
