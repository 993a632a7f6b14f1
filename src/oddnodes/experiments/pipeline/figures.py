"""Every figure that a config allows, and the checks on its `style` and `plot` keys.

Matplotlib is imported only if there is a colour or a setting to check: it would add a quarter of
a second to every run.
"""

from collections.abc import Iterator
from typing import Any

from oddnodes.experiments.pipeline.config import PER_DATASET, ConfigError, unknown
from oddnodes.experiments.pipeline.sweeps import Sweep
from oddnodes.experiments.studies.study_table import STUDIES, FigureEntry, twitter_study
from oddnodes.experiments.tasks.task_table import TASKS

Settings = dict[str, Any]
_SEABORN_PALETTES = ["deep", "muted", "pastel", "bright", "dark", "colorblind", "husl", "hls"]
_SEABORN_PALETTES += ["rocket", "mako", "flare", "crest", "vlag", "icefire"]
# These would undo `width`.
_SIZE_SETTINGS = ("figure.figsize", "savefig.bbox")
_NOT_FOR_HEAT_MAPS = ("colour", "log_x", "log_y", "mark_x", "mark_y", "slope")
# Figures from the table that `make peers` writes.
_OF_PEERS = {
    **{
        f"paper/figure{number}": FigureEntry(
            "paper:figure3_or_4",
            ("summary",),
            f"The paper's Figure {number}, from the table of `make peers`. The boxes give the "
            "quartiles and the range.",
            {"case": case},
        )
        for number, case in ((3, "Hubs"), (4, "Mixed membership"))
    },
    "estimation": FigureEntry(
        "paper:estimation",
        ("summary",),
        "The paper's comparison, by the R packages that it used, from the table of `make peers`.",
    ),
}


def figures_of(config: Settings, sweeps: dict[str, Sweep]) -> dict[str, tuple[str, FigureEntry]]:
    """Return each figure by the name of its file, with the study whose tables it is drawn from."""
    _check_style(config["style"])
    studies = STUDIES | {
        f"twitter_{dataset}": twitter_study(dataset, section.get("title", dataset))
        for dataset, section in config["datasets"].items()
    }
    figures = {name: (key, each) for key in studies for name, each in studies[key].figures.items()}
    for key, sweep, plot in _plots(config):
        plot = plot | {role: _as_list(plot.get(role, [])) for role in ("y", "panels")}
        _check_plot(key, plot, sweeps[sweep])
        name = plot.get("name", sweep)
        if name in figures:
            raise ConfigError(key, f"there is already a figure {name}; give this one another name")
        figures[name] = sweep, _of_sweep(sweeps[sweep], {"title": name} | plot)
    if "detection" in sweeps and (figure := _figure2(sweeps["detection"])):
        figures["paper/figure2"] = "detection", figure
    return {name: ("peers", figure) for name, figure in _OF_PEERS.items()} | figures


def _plots(config: Settings) -> Iterator[tuple[str, str, Settings]]:
    """Yield each `plot` section as its key in the config, its sweep's name and its settings."""
    for dataset, section in config["datasets"].items():
        for task in PER_DATASET:
            plot, name = config[task]["plot"], f"{task}_{dataset}"
            title = f"{plot['title']}: {section.get('title', dataset)} (not from the paper)"
            yield f"{task}.plot", name, plot | {"name": name, "title": plot["title"] and title}
    for name, section in config["sweeps"].items():
        plots = section.get("plot", [])
        if isinstance(plots, dict):
            yield f"sweeps.{name}.plot", name, plots
        else:
            yield from ((f"sweeps.{name}.plot.{k}", name, plot) for k, plot in enumerate(plots))


def _as_list(names: str | list[str]) -> list[str]:
    return [names] if isinstance(names, str) else names


def _of_sweep(sweep: Sweep, plot: Settings) -> FigureEntry:
    """Turn a checked `plot` section into the entry that says how to draw it."""
    settings = {key: value for key, value in plot.items() if key not in ("name", "table")}
    if labels := plot.get("labels"):
        # The tables know a method by its label, and the config by its name as well.
        named = (variant for variant in sweep.variants if variant.name in labels)
        settings["labels"] = {each.columns["method"]: labels[each.name] for each in named} | labels
    tables = (plot.get("table", "summary"),)
    return FigureEntry("sweep_figure:draw_sweep", tables, TASKS[sweep.task].caption, settings)


def _figure2(sweep: Sweep) -> FigureEntry | None:
    """Return the paper's Figure 2, or None if the sweep was edited so that it lacks the designs."""
    values, mcgd = sweep.values, [each for each in sweep.variants if each.name == "mcgd"]
    design_columns = {"strength_scale", "outlier_kind", "strength"}
    if len(mcgd) != 1 or set(sweep.problems[0].columns) != design_columns:
        return None
    if "caption" not in values["strength_scale"] or not {"hub", "mixed"} & {
        *values["outlier_kind"]
    }:
        return None
    caption = "The paper's Figure 2, at our penalties, with ρ = π / p as in its captions."
    return FigureEntry(
        "paper:figure2", ("summary",), caption, {"method": mcgd[0].columns["method"]}
    )


def _check_plot(key: str, plot: Settings, sweep: Sweep) -> None:
    """Refuse a plot that names a column, a label or a colour that its sweep does not have."""
    values = sweep.values
    roles: list[tuple[str, str]] = [
        (role, plot[role]) for role in ("x", "rows", "colour") if role in plot
    ]
    roles += [("panels", name) for name in plot["panels"]]
    for role, column in roles:
        if column not in values:
            raise ConfigError(f"{key}.{role}", unknown("column", column, sorted(values)))
    is_heatmap = plot.get("kind") == "heatmap"
    if is_heatmap != ("rows" in plot) or plot.get("rows") == plot["x"]:
        raise ConfigError(
            f"{key}.rows", "goes with kind: heatmap, which needs it, and must not be x"
        )
    if stray := [name for name in _NOT_FOR_HEAT_MAPS if is_heatmap and name in plot]:
        raise ConfigError(f"{key}.{stray[0]}", "is for the kinds line, point and box")
    if plot.get("table") == "differences" and not sweep.reference:
        raise ConfigError(f"{key}.table", "differences needs the sweep's key compare_to")
    names = [*values, *plot["y"]]
    names += [variant.name for variant in sweep.variants]
    for column, items in values.items():
        names += [item if isinstance(item, str) else f"{column}={item:g}" for item in items]
    for name in plot.get("labels", {}):
        if name not in names:
            raise ConfigError(f"{key}.labels", unknown("name", name, dict.fromkeys(names)))
    if "colours" in plot:
        _check_colours(f"{key}.colours", plot["colours"])


def _check_style(style: Settings) -> None:
    if "colours" in style:
        _check_colours("style.colours", style["colours"])
    for name, value in style.get("rc", {}).items():
        from matplotlib import RcParams, rcParams

        if name in _SIZE_SETTINGS:
            raise ConfigError(f"style.rc.{name}", "the size is set by width, and a plot's height")
        if name not in rcParams:
            group = [each for each in rcParams if each.partition(".")[0] == name.partition(".")[0]]
            raise ConfigError(f"style.rc.{name}", unknown("setting", name, group or rcParams))
        try:
            RcParams({name: value})
        except (TypeError, ValueError) as error:
            raise ConfigError(f"style.rc.{name}", str(error)) from None


def _check_colours(key: str, colours: str | list[str]) -> None:
    from matplotlib import colormaps
    from matplotlib.colors import is_color_like

    if isinstance(colours, str):
        palettes = [*_SEABORN_PALETTES, *(name for name in colormaps if not name.endswith("_r"))]
        palettes.remove("jet")  # which seaborn refuses
        if colours.removesuffix("_r") not in palettes:
            raise ConfigError(key, unknown("palette", colours, ["a list of colours", *palettes]))
    elif wrong := [colour for colour in colours if not is_color_like(colour)]:
        allowed = 'a name such as teal, or a quoted code such as "#0072b2"'
        raise ConfigError(key, f"unknown colour {wrong[0]!r}; allowed: {allowed}")
