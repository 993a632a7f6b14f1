"""Figures that an author controls, and redrawing them."""

import re
import shutil
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
import pandas as pd
import pytest
import yaml

from oddnodes.experiments.pipeline.storage import read_table
from oddnodes.experiments.plots import latex, paper, style, sweep_figure
from tests.workflow.checkout import ROOT, files_in

DETECTION = read_table(ROOT / "results/detection/summary.csv")


@pytest.fixture(autouse=True)
def styled():
    with mpl.rc_context():
        style.apply({"font": "DejaVu Sans", "font_size": 8, "dpi": 40})
        yield
    plt.close("all")


def test_the_worked_example(fresh):
    config = yaml.safe_load((ROOT / "config/sweeps/journal.yaml").read_text(encoding="utf-8"))
    config["sweeps"]["journal"]["replications"] = 2
    # So that the SVG keeps its text as text, to be read here.
    config["style"]["rc"]["svg.fonttype"] = "none"
    fresh.configure(**config)
    fresh.run("all", "results/journal/summary.tex")
    for name in ("journal", "journal_phases"):
        figure = fresh.folder / "figures" / name
        assert plt.imread(figure.with_suffix(".png")).shape[1] == 3.3 * 200
        pdf = figure.with_suffix(".pdf").read_bytes()
        assert float(re.search(rb"/MediaBox \[ 0 0 (\S+)", pdf)[1]) == pytest.approx(3.3 * 72)
        assert b"/FontFile2" in pdf
    lines, phases = (
        (fresh.folder / f"figures/{name}.svg").read_text(encoding="utf-8")
        for name in ("journal", "journal_phases")
    )
    assert 'width="237.6pt"' in lines
    assert all(each in lines for each in (">β<", "#1b9e77", "#7570b3", ">GSBM<", ">40% missing<"))
    assert not re.search(">[^<]*(journal|Means)", lines)
    power = fresh.table("journal/summary").query("metric == 'power'")["mean"]
    assert all(f">{mean:.2g}<" in phases for mean in power)
    table = (fresh.folder / "results/journal/summary.tex").read_text(encoding="utf-8")
    assert "Strength & Missing rate & Method & Power \\\\\n\\midrule" in table
    assert re.findall(r"\$([\d.]+)\\ \(", table)[-1] == f"{power.iloc[-1]:.2f}"


@pytest.fixture
def clone(fresh):
    """With committed tables and figures, which are older than the scripts, as after `git clone`."""
    for study in ("detection", "power"):
        shutil.copytree(
            ROOT / "results" / study,
            fresh.folder / "results" / study,
            ignore=shutil.ignore_patterns(".*", "fits.csv"),
        )
        (fresh.folder / "figures").mkdir(exist_ok=True)
        shutil.copy(ROOT / f"figures/{study}.png", fresh.folder / "figures")
    for script in fresh.folder.glob("workflow/scripts/*.py"):
        script.touch()
    fresh.configure()
    return fresh


def changed_by(checkout, *arguments):
    before = files_in(checkout.folder)
    jobs = checkout.jobs(*arguments)
    changed = (file for file, time in files_in(checkout.folder).items() if before.get(file) != time)
    names = (file.relative_to(checkout.folder).as_posix() for file in changed)
    return jobs, {name for name in names if name.startswith(("results", "figures"))}


def test_one_figure_is_redrawn_in_a_clone_without_a_fit(clone):
    files = {"figures/detection.png", "figures/detection.pdf"}
    assert changed_by(clone, "figures/detection.pdf") == ({"draw": 1}, files)
    assert clone.jobs("results/power/summary.tex") == {"typeset": 1}
    assert clone.jobs("power", "-n")["fit"] == 40


def test_the_target_figures_keeps_to_only_and_follows_a_new_label(clone):
    methods = [{"method": "mcgd", "label": "Theirs", "lambda1_scale": 2.2, "lambda2_scale": 2.75}]
    look = {"dpi": 40, "formats": ["svg"], "rc": {"svg.fonttype": "none"}}
    look["labels"] = {"Oracle": "Best possible"}
    clone.configure(only=["power"], sweeps={"power": {"methods": methods}}, style=look)
    (clone.folder / "figures/paper").mkdir()
    (clone.folder / "figures/paper/figure2.png").touch()
    files = {"figures/power.png", "figures/power.svg"}
    assert changed_by(clone, "figures") == ({"figures": 1}, files)
    drawn = (clone.folder / "figures/power.svg").read_text(encoding="utf-8")
    assert [each in drawn for each in (">Theirs<", "MCGD", ">Best possible<")] == [1, 0, 1]


def test_figure_2_shows_the_tables_power_and_fdr_and_no_more():
    figure = paper.figure2(DETECTION, "MCGD (the paper)")
    rows = DETECTION.query("method == 'MCGD (the paper)' and strength_scale == 'caption'")
    for axes, kind in zip(figure.axes, ("hub", "mixed"), strict=True):
        power, fdr, limit = axes.lines
        means = rows[rows["outlier_kind"] == kind].groupby("metric")["mean"].agg(list)
        assert (list(power.get_ydata()), power.get_marker()) == (means["power"], "o")
        assert (list(fdr.get_ydata()), fdr.get_marker()) == (means["fdr_paper"], "^")
        assert (list(limit.get_xdata()), limit.get_linestyle()) == ([1, 1], "--")


def test_figures_3_and_4_have_one_scale_and_the_papers_order():
    peers = read_table(ROOT / "results/peers/summary.csv")
    hubs, mixed = (paper.figure3_or_4(peers, case) for case in ("Hubs", "Mixed membership"))
    assert len({axes.get_ylim() for axes in hubs.axes + mixed.axes}) == 1
    counts = [re.search(r"(\d+) outliers", axes.get_title())[1] for axes in hubs.axes]
    assert counts == ["100", "50", "20"]


def test_a_heat_map_has_each_mean_in_its_cell_and_a_panel_for_what_else_varies():
    rows = DETECTION.query("strength_scale == 'caption' and metric == 'power'")
    figure = sweep_figure.draw_sweep(
        rows, kind="heatmap", x="strength", rows="outlier_kind", y=["power"]
    )
    first, *others, colour_bar = figure.axes
    assert (first.get_title(), len(others), colour_bar.get_ylabel()) == (
        "MCGD (the paper)",
        2,
        "Power",
    )
    assert [label.get_text() for label in first.get_yticklabels()] == ["Mixed membership", "Hubs"]
    hubs = rows.query("method == 'MCGD (the paper)' and outlier_kind == 'hub'")["mean"]
    assert first.collections[0].get_array()[1].tolist() == hubs.tolist()


@pytest.mark.parametrize(
    ("text", "drawn"),
    [
        (r"Power $1-\beta$", r"Power $1-\beta$"),
        ("$5 or $6^", r"\$5 or \$6^"),
        ("$x$ for $5", r"$x$ for \$5"),
        (r"$\nonsense$", r"\$\nonsense\$"),
    ],
)
def test_formulas_are_told_from_dollars(text, drawn):
    assert style.with_formulas(text) == drawn


def test_latex_keeps_text_as_text_and_formulas_as_formulas():
    label = r"R&D_1 \input{x} 5% λ₁ $\alpha_1$"
    row = {"method": label, "metric": "mse", "mean": 3.74e-4, "se": 5e-6}
    assert (
        r"R\&D\_1 \textbackslash{}input\{x\} 5\% $\lambda$$_1$ $\alpha_1$ & "
        r"$3.74\ (0.05) \times 10^{-4}$ \\" in latex.sweep_table(pd.DataFrame([row]))
    )


def test_table_1_has_the_papers_rows():
    table = latex.contact_table(read_table(Path(ROOT, "results/school/contacts.csv")))
    assert "\\addlinespace\nCE2 B & 0.01 & 0.00 & 0.21 & 0.94 &" in table
    assert "\nnode 15 & 0.00 & 0.00 & 0.56 & 1.00 & 0.33 &" in table
