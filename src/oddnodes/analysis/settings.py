"""What an analysis was asked to do."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    method: str = "test"  # or "gsbm"
    fdr: float = 0.1
    lambda1: float | None = None
    lambda2: float | None = None
    solver: str = "exact"
    communities: int | None = None
    seed: int = 0
    ranking: bool = True
    links: bool = True
    top_links: int | None = None
    forecast: bool = False
    changes: bool = False
    since: str | None = None
    verbose: bool = False

    @property
    def file_names(self) -> list[str]:
        """The files that these settings give, besides fit.json."""
        wanted = {"ranking.csv": self.ranking, "links.csv": self.links, "changes.csv": self.changes}
        return ["nodes.csv", *(name for name in wanted if wanted[name]), "report.html"]
