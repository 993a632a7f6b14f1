import re
from dataclasses import fields
from pathlib import Path

import pytest
import yaml

from oddnodes.experiments.jobs import load_reference
from oddnodes.experiments.methods.method_table import METHODS
from oddnodes.experiments.metrics import METRICS
from oddnodes.experiments.pipeline.config import ConfigError
from oddnodes.experiments.tasks.task_table import REAL_TASKS, task_function
from oddnodes.simulation.design import Design

ROOT = Path(__file__).parents[3]
OWN = "methods: {m: {command: 'run {out} {k}'}}\n"


def sweep(body, methods="[degree]"):
    return f"sweeps: {{mine: {{methods: {methods}, {body}}}}}"


def plot(keys):
    return sweep(f"grid: {{q: [0.01, 0.02]}}, plot: {{x: method, y: power, {keys}}}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "sweps: {}",
            r"sweps: unknown key 'sweps' \(did you mean sweeps\?\); allowed: format, seed",
        ),
        ("sweeps: {mine: {metods: [degree]}}", r"sweeps.mine.metods: .*did you mean methods"),
        (sweep("grid: {mising_rate: [0]}"), r"grid.mising_rate: .*allowed: n, blocks"),
        (
            sweep("design: {p: 1.2}"),
            r"design.p: 1.2 is out of range; allowed: at least 0 and at most 1",
        ),
        (sweep("grid: {q: [0.1, 2]}"), r"grid.q.1: 2 is out of range"),
        (sweep("design: {block_matrix: [[3]]}"), r"block_matrix.0.0: 3 is out of range"),
        (sweep("design: {strength: 2}"), r"sweeps.mine: strength 2 .* allowed: 0 to 1"),
        (sweep("design: {p: .nan}"), r"sweeps.mine: p is nan"),
        (sweep("design: {blocks: 4, block_sizes: [1, 2]}"), "blocks is 4"),
        (sweep("design: {p: 0.1, block_matrix: [[0.1]]}"), "not both"),
        (sweep("cases: {a: {p: 0.1}}, grid: {p: [0.2]}"), "cases.a.p: is also an axis"),
        (sweep("", "[exakt]"), r"methods.0: unknown value 'exakt'.*allowed: mcgd, gsbm, exact"),
        (
            sweep("", "[{method: sbm, block: 3}]"),
            r"methods.0.block: .*allowed: method, label, blocks",
        ),
        (sweep("", "[{method: test, fdr: [0.1, 1]}]"), r"fdr.1: 1 is out of range"),
        (sweep("", "[sbm, {method: sbm, blocks: 2}]"), "give one a label"),
        (sweep("plot: {x: n, y: power}"), r"plot.x: unknown column 'n'; allowed: method"),
        (sweep("plot: {x: method, y: powr}"), r"plot.y: .*did you mean power"),
        ("sweeps: {../out: {methods: [degree]}}", "'../out' is not a usable name"),
        ('sweeps: {"a\\n": {methods: [degree]}}', "not a usable name"),
        ("subfolder: /tmp", "not a usable name"),
        ("datasets: {a/b: {path: x}}", "not a usable name"),
        ("datasets: {blog: {studies: [spam]}}", "datasets.blog: .*built-in names"),
        ("datasets: {elysee: {path: other.csv}}", "datasets.elysee: "),
        (sweep("task: rings"), "'networks' is a dependency of 'task'"),
        (sweep("task: rings, networks: [blog]"), r"networks: unknown data set 'blog' .*blogs"),
        (sweep("task: rings, networks: [ns], grid: {p: [1]}"), "grid.p: .*allowed: sizes, density"),
        (sweep("design: {model: lfr}"), "set outliers to 0"),
        (sweep("designs_of: estimaton"), r"mine.designs_of: .*did you mean estimation"),
        (sweep("designs_of: mine"), r"mine.designs_of: unknown sweep 'mine'"),
        (sweep("designs_of: power, task: rings, networks: [ns]"), "power has another task"),
        ("spam: {design: {held_out: 0.1}}", "spam.design.held_out: unknown key"),
        ("links: {methods: [oddball]}", "unknown method for links 'oddball'"),
        (sweep("design: {outlier_kind: hubs}"), "outlier_kind: .*allowed: hub, mixed, both"),
        (sweep("design: {missing_bias: 0}"), "missing_bias: 0 is out of range"),
        (sweep("compare_to: mcgd"), "compare_to: unknown method 'mcgd'; allowed: degree"),
        (sweep("compare_to: degree"), "compare_to: the sweep has no other method"),
        (sweep("compare_to: sbm", "[{method: sbm, blocks: [2, 3]}]"), "run with 2 settings"),
        (sweep("design: {model: 'none.py:draw'}"), "mine.model: there is no none.py in"),
        (sweep("design: {model: 'a:b'}", "[oracle]"), "oracle needs a built-in model"),
        (sweep("design: {k: 1}, grid: {model: ['a:b', blocks]}"), "mine.k: unknown key"),
        (sweep("design: {model: 'a:b', missing_rate: 2}"), "missing_rate: 2 is out of range"),
        ("methods: {m: {label: M}}", "methods.m: give either python or command"),
        ("methods: {m: {python: mine.py}}", "methods.m.python: .*neither FILE.py:NAME nor"),
        ("methods: {m: {python: 'a:b', depends: [none]}}", "methods.m.depends: there is no none"),
        ("methods: {m: {command: 'run {edges}'}}", "methods.m.command: it must name"),
        (OWN + sweep("", "[m]"), r"has \{k\}, which is neither a setting"),
        (OWN + sweep("", "[{method: m, k: 1, j: 1}]"), "unknown setting of m 'j'; allowed: k"),
        (
            "methods: {m: {python: 'a:b'}}\n" + sweep("", "[{method: m, metric: [a, b]}]"),
            "metric cannot be swept",
        ),
        ("style: {widht: 3}", r"style.widht: .*did you mean width"),
        ("style: {width: 0}", "style.width: 0 is out of range; allowed: at least 1"),
        ("style: {formats: [jpg]}", "style.formats.0: .*allowed: png, pdf, svg"),
        ("style: {rc: {axes.gird: false}}", r"style.rc.axes.gird: .*did you mean axes.grid"),
        ("style: {rc: {legend.loc: above}}", r"style.rc.legend.loc: .*above"),
        ("style: {rc: {savefig.bbox: tight}}", "the size is set by width"),
        ("style: {colours: [bleu]}", "style.colours: unknown colour 'bleu'; allowed"),
        (plot("colours: virids"), "plot.colours: .*did you mean viridis"),
        (plot("colors: [red]"), "plot.colors: .*did you mean colours"),
        (plot("kind: heatmap"), "plot.rows: goes with kind: heatmap"),
        (plot("kind: heatmap, rows: q, log_y: true"), "plot.log_y: is for the kinds"),
        (plot("table: differences"), "plot.table: .*compare_to"),
        (plot("labels: {degre: D}"), "plot.labels: .*did you mean degree"),
        (sweep("plot: [{x: method, y: auc}, {x: method, y: fdr}]"), "plot.1: .*another name"),
    ],
)
def test_a_wrong_config_is_refused_by_key(sweeps_of, text, message):
    with pytest.raises(ConfigError, match=message):
        sweeps_of(text)


def test_a_users_file_may_have_the_name_of_a_benchmark_network(sweeps_of):
    assert sweeps_of("datasets: {football: {path: mine.csv}}")["links_football"].datasets


def test_exponents_are_numbers_but_labels_stay_text(sweeps_of):
    text = sweep("design: {q: 1e-3, n: 2e3}", "[{method: exact, tol: 1e-8, label: 1e-8}]")
    mine = sweeps_of(text)["mine"]
    (problem,), (variant,) = mine.problems, mine.variants
    assert problem.design == {"n": 2000, "q": 0.001}
    assert isinstance(problem.design["n"], int)
    assert (variant.settings, variant.columns) == ({"tol": 1e-8}, {"method": "1e-8"})


def test_the_graphs_depend_on_the_design_alone(sweeps_of):
    def problems(text):
        return {problem.identifier for problem in sweeps_of(text)["mine"].problems}

    one = problems(sweep("design: {p: 0.1, strength: 1}"))
    assert one == problems(
        sweep("design: {strength: 1.0, n: 1000}, grid: {p: [1e-1]}", "[sbm, test]")
    )
    assert one != problems(sweep("design: {p: 0.2, strength: 1}"))
    assert one == problems(sweep("design: {p: 0.09999999999999999, strength: 1}"))
    assert one == {"simulated/p~0.1+strength~1/uniform~0.2"}
    lists = problems(sweep("grid: {block_sizes: [[1, 12], [11, 2], [1.1, 2]]}"))
    assert len(lists) == 3
    assert all(re.fullmatch(r"simulated/block_sizes~[\w.+]+/uniform~0.2", name) for name in lists)


@pytest.mark.parametrize(
    ("file", "names"), [("large", ["baselines", "refit_links"]), ("peers", ["peers", "peers_gsbm"])]
)
def test_the_other_comparisons_follow_the_designs_of_estimation(sweeps_of, file, names):
    config = yaml.safe_load((ROOT / f"config/{file}.yaml").read_text(encoding="utf-8"))
    config["sweeps"]["estimation"] = {"grid": {"outliers": [7]}}
    sweeps = sweeps_of(yaml.safe_dump(config))
    assert [problem.design["outliers"] for problem in sweeps["estimation"].problems] == [7, 7]
    assert all(sweeps[name].problems == sweeps["estimation"].problems for name in names)


def test_what_methods_are_shown_changes_no_graph(sweeps_of):
    def folders(body):
        problems = sweeps_of(sweep(body))["mine"].problems
        return {problem.graph for problem in problems}, [problem.mask for problem in problems]

    masks = ["uniform~0.2", "uniform~0.2", "edge~0.2+bias~3", "edge~0.2+bias~5"]
    grid = "grid: {missing_pattern: [uniform, edge], missing_bias: [3, 5]}"
    assert folders(grid) == ({"simulated/paper"}, masks)
    grid = "task: labels, networks: [otc], grid: {interactions: [false, true]}"
    assert folders(grid) == ({"shuffled/labels~otc"}, ["seen", "interactions"])


def test_cases_grids_and_settings_multiply(sweeps_of):
    body = "cases: {a: {}, b: {p: 0.1}}, grid: {block_sizes: [[1, 1], [1, 2], [1, 2, 3]]}"
    labels = sweeps_of(sweep(body, "[degree, {method: sbm, blocks: [2, 3]}]"))["mine"].labels
    assert len({(row.pop("problem_id"), row.pop("method_id")) for row in labels}) == 2 * 3 * 3
    assert labels[-1] == {"case": "b", "block_sizes": "[1, 2, 3]", "method": "SBM", "blocks": 3}


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/**/*.yaml")), ids=lambda path: path.name)
def test_shipped_configs_name_code_that_exists(sweeps_of, path):
    sweeps = sweeps_of(path.read_text(encoding="utf-8")).values()
    steps = {variant.method.python for each in sweeps for variant in each.variants}
    steps |= {task_function(each.task, step) for each in sweeps for step in ("draw", "score")}
    assert steps
    assert all(callable(load_reference(step)) for step in steps)


def test_the_schema_and_the_reference_cover_everything():
    schema = yaml.safe_load((ROOT / "workflow/schemas/config.schema.yaml").read_text())["$defs"]
    assert list(schema["design"]["properties"]) == [field.name for field in fields(Design)]
    documented = set(re.findall(r"`([\w.]+)`", (ROOT / "config/README.md").read_text("utf-8")))
    keys = {key for part in ("design", "plot", "twitter") for key in schema[part]["properties"]}
    settings = {key for method in METHODS.values() for key in method.settings}
    settings |= {key for task in REAL_TASKS.values() for key in task.design} | set(REAL_TASKS)
    assert {
        *keys,
        *settings,
        *METHODS,
        *(name for name in METRICS if "gap_from" not in name),
    } - documented == set()


@pytest.mark.parametrize("name", ["large", "peers"])
def test_a_config_of_slower_studies_runs_all_that_it_declares(name):
    config = yaml.safe_load((ROOT / f"config/{name}.yaml").read_text(encoding="utf-8"))
    assert set(config["sweeps"]) <= set(config["only"])
