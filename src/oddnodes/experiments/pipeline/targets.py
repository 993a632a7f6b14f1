"""What each target makes, which data it needs, and which tables a figure or a verdict is from."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from oddnodes.experiments.pipeline.config import PER_DATASET, ConfigError, unknown
from oddnodes.experiments.pipeline.figures import figures_of
from oddnodes.experiments.pipeline.folders import Folders, was_computed, why_unavailable
from oddnodes.experiments.pipeline.sweeps import Sweep
from oddnodes.experiments.studies.study_table import STUDIES, Study, twitter_study

Wildcards = Any
InputFunction = Callable[[Wildcards], list[str]]

_RESERVED = ("all", "paper", "scorecard", "figures", "fit", "fits", "networks", "runs")
# `make peers` and `make large` make these. Other runs take them as they are committed.
_COMMITTED = ("peers", "peers_gsbm", "peers_runtime", "baselines")
_NO_PEERS = "It needs the tables of R's packages, which `make peers` writes."


@dataclass(frozen=True)
class Target:
    """What a study or a sweep makes, and the data sets that it is made from."""

    tables: list[str]
    # It is left out if any data set that it `needs` is absent, or if all that it `uses` are.
    needs: list[str]
    uses: list[str]
    from_paper: bool

    @classmethod
    def of_study(cls, study: Study) -> "Target":
        return cls(study.tables, list(study.networks), [], study.from_paper)

    @classmethod
    def of_sweep(cls, sweep: Sweep, needs: Iterable[str] = ()) -> "Target":
        tables = ["fits", "summary", "differences"] if sweep.reference else ["fits", "summary"]
        return cls(tables, list(needs), sweep.datasets, sweep.from_paper)


class Targets:
    """The Snakemake targets of one config: its studies, its sweeps, and groups such as `paper`.

    The checkpoint `probe` records whether a data set can be found or downloaded.
    `await_probe(dataset)` makes Snakemake wait for that record. `begin_run()` is called before any
    is read: it deletes an earlier run's records of absent data, so that they are sought again.
    """

    def __init__(
        self,
        config: dict[str, Any],
        sweeps: dict[str, Sweep],
        folders: Folders,
        await_probe: Callable[[str], object],
        begin_run: Callable[[], None],
    ) -> None:
        self._sweeps, self._folders = sweeps, folders
        self._await_probe, self._begin_run = await_probe, begin_run
        self._studies = {name: Target.of_study(study) for name, study in STUDIES.items()}
        # Targets that stand for several studies.
        self._groups: dict[str, list[str]] = {kind: [] for kind in ("twitter", *PER_DATASET)}
        for dataset, section in config["datasets"].items():
            for kind in section.get("studies", []):
                name = f"{kind}_{dataset}"
                self._groups[kind].append(name)
                if kind == "twitter":
                    self._studies[name] = Target.of_study(twitter_study(dataset, title=""))
                else:
                    self._studies[name] = Target.of_sweep(sweeps[name], [dataset])
        for name in config["sweeps"]:
            if name in (*self._studies, *self._groups, *_RESERVED):
                raise ConfigError(f"sweeps.{name}", "the workflow already uses this name")
            self._studies[name] = Target.of_sweep(sweeps[name])
        self._paper = [name for name, study in self._studies.items() if study.from_paper]
        self._groups |= {"paper": self._paper, "scorecard": self._paper}
        # The studies that a target of this run has asked for, as Snakemake plans it.
        self._requested: set[str] = set()
        self.names = [*self._studies, *self._groups]
        self.default: list[str] = config.get("only", self.names)
        for name in self.default:
            if name not in self.names:
                raise ConfigError("only", unknown("target", name, self.names))
        self.figures = figures_of(config, sweeps)
        self.formats = list(dict.fromkeys(["png", *config["style"].get("formats", ["pdf"])]))

    def inputs(self, targets: list[str], by_name: bool = False) -> list[InputFunction | str]:
        """Return the inputs of the rule for these targets.

        Each study has a function of its own, so that none waits for another's data. A study whose
        data cannot be had is left out, unless it is asked for `by_name`: then it fails.
        """
        studies = self._studies_in(targets)
        judged = "paper" in targets or "scorecard" in targets
        optional = judged or not by_name
        inputs: list[InputFunction | str] = [self._files(name, optional) for name in studies]
        if judged:
            inputs += [f"{self._folders.results}/scorecard.{end}" for end in ("csv", "md")]
        return [*inputs, *self.probes(studies)]

    def _studies_in(self, targets: list[str]) -> list[str]:
        """List the targets' studies. `estimation` brings `peers`, whose table gives its figures."""
        names = [name for each in targets for name in self._groups.get(each, [each])]
        if "estimation" in names and "peers" not in self._studies:
            names.append("peers")
        return list(dict.fromkeys(names))

    def _files(self, name: str, optional: bool) -> InputFunction:
        """Return the input function that lists a study's tables and figures."""

        def files(wildcards: Wildcards) -> list[str]:
            self._begin_run()
            figures = [file for each in self._figures_of(name) for file in self._figure_files(each)]
            if name not in self._studies:
                return [] if self._why_absent(name) else figures
            self._requested.add(name)
            study = self._studies[name]
            if optional and (self._why_absent(name) or self._lacks_all(study.uses)):
                return []
            # A clone has a study's summary but not its fits or network. Asking for those is what
            # makes it compute afresh.
            tables = [self._folders.table(name, table) for table in study.tables]
            if name == "school":
                tables.append(f"{self._folders.figures}/paper/table1.tex")
            return [*map(self._folders.network, study.needs), *tables, *figures]

        return files

    # Data sets

    def probes(self, studies: Iterable[str] | None = None) -> list[str]:
        """Return the status files of the data sets of these studies, or of the paper's studies.

        A job that calls `absent` must have them as inputs. Otherwise Snakemake may start the job
        before it has noticed that a probe has finished.
        """
        names = self._paper if studies is None else studies
        chosen = [self._studies[name] for name in names if name in self._studies]
        datasets = dict.fromkeys(name for study in chosen for name in study.needs + study.uses)
        return list(map(self._folders.status, datasets))

    def absent(self, dataset: str) -> str:
        """Return why the data set cannot be had, or empty text if it can."""
        self._begin_run()
        self._await_probe(dataset)
        return why_unavailable(self._folders.status(dataset))

    def _lacks_all(self, datasets: list[str]) -> bool:
        return bool(datasets) and all(map(self.absent, datasets))

    def _why_absent(self, study: str) -> str:
        """Return why the study's tables cannot be had, or empty text if they can."""
        if study in self._studies:
            return " ".join(filter(None, map(self.absent, self._studies[study].needs)))
        return "" if self._existing(study, "summary") else _NO_PEERS

    # Figures and tables

    def tables(self, study: str, names: Iterable[str]) -> dict[str, str]:
        """Return the paths of the tables to draw or typeset from.

        Those that came with the clone are taken as they are, unless this run asks for their study.
        Otherwise they are the study's outputs, and so are brought up to date first.
        """
        outputs = {name: self._folders.table(study, name) for name in names}
        if study in self._requested or any(map(was_computed, outputs.values())):
            return outputs
        return self._all_existing(study, outputs) or outputs

    def figure_tables(self, figure: str) -> dict[str, str]:
        study, declared = self.figures[figure]
        return self.tables(study, declared.tables)

    def drawing(self, name: str, tables: dict[str, str]) -> dict[str, Any]:
        """Return all that the script draw.py needs for one figure."""
        study, figure = self.figures[name]
        variants = self._sweeps[study].variants if study in self._sweeps else []
        return {
            "function": f"oddnodes.experiments.plots.{figure.function}",
            "settings": figure.settings,
            "tables": tables,
            "methods": {variant.identifier: variant.columns["method"] for variant in variants},
            "files": self._figure_files(name),
        }

    def redrawings(self) -> list[dict[str, Any]]:
        """List the figures that the target `figures` draws, each as `drawing` describes it.

        They are those of the default targets, and any other that has its tables but no file yet.
        """
        wanted, drawings = self._studies_in(self.default), []
        for name, (study, figure) in self.figures.items():
            own = {table: self._folders.table(study, table) for table in figure.tables}
            is_new = not Path(self._figure_files(name)[0]).exists()
            if study in wanted or (is_new and all(Path(file).exists() for file in own.values())):
                drawings.append(self.drawing(name, self._all_existing(study, own) or own))
        return drawings

    def _existing(self, study: str, table: str) -> str:
        """Return the path of this run's table or else of a usable committed one, or "" if none."""
        is_run_here = study in self._studies or study not in _COMMITTED
        return self._folders.existing_table(study, table, is_run_here) or ""

    def _all_existing(self, study: str, names: Iterable[str]) -> dict[str, str]:
        """Return the paths of these tables if all exist, and else nothing."""
        found = {name: self._existing(study, name) for name in names}
        return found if all(found.values()) else {}

    def _figures_of(self, study: str) -> list[str]:
        return [name for name, (owner, _) in self.figures.items() if owner == study]

    def _figure_files(self, name: str) -> list[str]:
        return [f"{self._folders.figures}/{name}.{ending}" for ending in self.formats]

    # The scorecard

    def _evidence(self) -> dict[str, tuple[str, str]]:
        """Map each name by which the scorecard's claims ask for a table to its (study, table).

        A sweep's summary goes by the name of the sweep, and any other table by "<study>_<table>".
        """
        places = {study: (study, "summary") for study in _COMMITTED}
        for study in self._paper:
            if study in self._sweeps:
                places[study] = study, "summary"
            else:
                tables = (table for table in self._studies[study].tables if "." not in table)
                places |= {f"{study}_{table}": (study, table) for table in tables}
        return places

    def evidence(self, wildcards: Wildcards) -> dict[str, str]:
        """Return the paths of the tables that the scorecard can be judged on."""
        return {
            name: self._folders.table(*at) if at[0] in self._studies else self._existing(*at)
            for name, at in self._evidence().items()
            if not self._why_absent(at[0])
        }

    def absent_evidence(self, wildcards: Wildcards) -> dict[str, str]:
        """Return the reason for each table that the scorecard must do without."""
        reasons = {name: self._why_absent(study) for name, (study, _) in self._evidence().items()}
        return {name: reason for name, reason in reasons.items() if reason}

    def links_to_evidence(self, wildcards: Wildcards) -> dict[str, list[str]]:
        """Return each table's file and then its study's figures, relative to the scorecard."""
        links = {}
        for name, table in self.evidence(wildcards).items():
            study = self._evidence()[name][0]
            pngs = [self._figure_files(figure)[0] for figure in self._figures_of(study)]
            committed = self._folders.checkout / "figures" / f"{study}.png"
            if not pngs and study not in self._studies and committed.exists():
                pngs = [str(committed)]
            links[name] = [os.path.relpath(file, self._folders.results) for file in [table, *pngs]]
        return links
