"""The contract of functions, classes, commands and generators."""

import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import oddnodes
from oddnodes.experiments.methods.running import run_method
from oddnodes.experiments.task_graph import TaskGraph, masked_graph
from oddnodes.experiments.tasks.simulation import draw_simulation, score_simulation

PATH = TaskGraph(
    4,
    edges=np.array([[0, 1], [1, 2]]),
    missing=np.array([[2, 3]]),
    asked=np.array([[0, 3], [3, 1]]),
    known=np.array([2]),
)


def run(method, needs=None, graph=PATH, **settings):
    answer = run_method(method, graph, np.random.default_rng(0), settings, needs)
    return {name: np.asarray(value).tolist() for name, value in answer.items() if name != "seconds"}


@pytest.mark.parametrize(
    ("returned", "answer"),
    [
        ([3, 1, 2, 0], {"scores": [3, 1, 2, 0]}),
        (pd.Series([3, 1, 2, 0], index=[3, 2, 1, 0]), {"scores": [0, 2, 1, 3]}),
        ({"scores": {3: 5, 0: 1, 1: 1, 2: 1}}, {"scores": [1, 1, 1, 5]}),
        ({"outliers": {3, 1}}, {"is_outlier": [False, True, False, True]}),
        ({"outliers": []}, {"is_outlier": [False] * 4}),
        ({"outliers": np.arange(4) > 2}, {"is_outlier": [False, False, False, True]}),
        ({"predict_proba": lambda pairs: pairs[:, 0] / 4}, {"probability": [0, 0.75]}),
    ],
)
def test_what_a_function_may_return(returned, answer):
    assert run(lambda network: returned) == answer


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (None, "it returned None"),
        ([1, 2], r"scores has the shape \(2,\); expected \(4,\)"),
        (np.zeros((4, 1)), r"the shape \(4, 1\)"),
        ([1, 2, 3, np.nan], "NaN for 1 of the 4 nodes"),
        ({"score": [1, 2, 3, 4]}, "the key 'score'; allowed: scores, outliers, predict_proba"),
        ({"scores": {0: 1}}, "no value for node 1"),
        ({"outliers": [4]}, "unknown node 4; nodes are 0 to 3"),
        ({"outliers": [-1]}, "unknown node -1"),
        ({"outliers": ["a"]}, "unknown node 'a'"),
        ({"outliers": [0, 1, 0, 0]}, "lists node 0 more than once"),
        ({"predict_proba": lambda pairs: [0.5, 2]}, "gave 2; a probability is from 0 to 1"),
        ({"predict_proba": lambda pairs: pairs}, r"the shape \(2, 2\)"),
        ({}, "it gave nothing"),
    ],
)
def test_a_wrong_answer_is_refused_with_its_cause(returned, message):
    with pytest.raises(ValueError, match=message):
        run(lambda network: returned)


def test_an_answer_must_suit_its_task():
    with pytest.raises(ValueError, match="it gave scores, but this task needs predict_proba"):
        run(lambda network: network.degrees, "links")


def test_a_function_gets_what_it_has_parameters_for():
    def method(network, known, rng, shift):
        return [network.n_missing, known[0], rng.random(), shift]

    assert run(method, shift=7)["scores"] == [1, 2, np.random.default_rng(0).random(), 7]


def test_a_class_is_seeded_unless_its_settings_do_that():
    class Seeded:
        def __init__(self, random_state=None):
            self.random_state = random_state

        def fit(self, network, known):
            self.scores_, self.outliers_ = [self.random_state] * 4, known

    assert run(Seeded) == run(Seeded)
    assert run(Seeded, random_state=5) == {"scores": [5] * 4, "is_outlier": [0, 0, 1, 0]}


def test_our_own_estimator_as_a_class_finds_the_outliers():
    rng = np.random.default_rng(0)
    graph = draw_simulation(rng, n=150, p=0.5, q=0.03, outliers=4, strength=0.6)
    answer = run_method(
        oddnodes.GSBM, masked_graph(graph, rng), rng, {"lambda1": 11, "lambda2": 11}
    )
    metrics = next(score_simulation([(graph, answer)]))
    assert (metrics["power"], metrics["auc"]) == (1, 1)
    assert metrics["mse"] < 0.02


@pytest.fixture
def script(tmp_path):
    """The command that runs these lines, with its files in the list `f`."""

    def write(lines, arguments="{out}"):
        file = tmp_path / "my script.py"
        file.write_text(f"import sys, pathlib\nf = [*map(pathlib.Path, sys.argv[1:])]\n{lines}")
        return f"'{sys.executable}' -I -S '{file}' {arguments}"

    return write


def test_a_command_reads_its_files_and_gets_each_setting_as_one_argument(script, capsys):
    command = script(
        "print([each.read_text() for each in f[1:6]], sys.argv[7:9], int(sys.argv[9]) > 0)\n"
        "f[0].write_text('node,score\\n3,1\\n2,2\\n1,3\\n0,4')",
        "{out} {edges} {missing} {nodes} {pairs} {known} {text} --k={k} {seed}",
    )
    assert run(command, text="a b; $HOME {out}", k=2) == {"scores": [4, 3, 2, 1]}
    pairs = ["0,1\n1,2\n", "2,3\n", "0,3\n3,1\n"]
    edges, missing, asked = (f"source,target\n{rows}" for rows in pairs)
    files = [edges, missing, "node\n0\n1\n2\n3\n", asked, "node\n2\n"]
    assert capsys.readouterr().err == f"{files} ['a b; $HOME {{out}}', '--k=2'] True\n"


def test_a_command_may_write_as_r_does_and_list_pairs_in_any_order(script):
    nodes = '"","node","outlier"\n"1",2e+00,TRUE\n"2",0,FALSE\n'
    links = "source,target,probability\n1,3,0.5\n0,3,0.25\n"
    command = script(f"f[0].write_text({nodes!r}); f[1].write_text({links!r})", "{out} {links}")
    assert run(command) == {"is_outlier": [0, 0, 1, 0], "probability": [0.25, 0.5]}


@pytest.mark.parametrize(
    ("output", "written", "message"),
    [
        ("out", "id,score\n", "{out} has no column node; it has: id, score"),
        ("out", "node,rank\n", "needs a column score, outlier or both"),
        ("out", "node,score\n0,1\n", "no value for node 1"),
        ("out", "node,score\n0,1\n1,1\n2,NA\n3,1\n", "must be numbers"),
        ("out", "node,outlier\n4,1\n", "unknown node 4"),
        ("out", "node,outlier\n0,maybe\n", "the outlier 'maybe'"),
        ("links", "source,target,probability\n0,3,1\n", "lacks the pair 3,1"),
    ],
)
def test_a_commands_wrong_file_is_refused_with_its_cause(script, output, written, message):
    with pytest.raises(ValueError, match=message):
        run(script(f"f[0].write_text({written!r})", f"{{{output}}}"))


def test_a_command_that_fails_or_writes_nothing_says_so(script):
    with pytest.raises(ValueError, match=r"ended with the status 1\n  no licence"):
        run(script("sys.exit('no licence')"))
    with pytest.raises(ValueError, match="it wrote neither"):
        run(script(""))


def draw_own(monkeypatch, **drawn):
    monkeypatch.setattr(
        "oddnodes.experiments.tasks.simulation.load_reference", lambda _: lambda rng: drawn
    )
    return draw_simulation(np.random.default_rng(0), model="mine.py:draw")


def test_a_generators_names_lead_to_the_right_nodes_and_pairs(monkeypatch):
    star = nx.relabel_nodes(nx.star_graph(30), lambda node: f"n{node}")
    graph = draw_own(
        monkeypatch, network=star, outliers=["n0"], probability=lambda p: (p == "n0").any(axis=1)
    )
    degrees = graph.network.degrees
    assert degrees.argmax() != 0
    assert (graph.truth["probability"] == graph.among(graph.asked, graph.edges)).all()
    answer = {"scores": degrees, "probability": np.full(len(graph.asked), 0.5)}
    assert next(score_simulation([(graph, answer)])) == {
        "auc": 1,
        "average_precision": 1,
        "mse": 0.25,
    }


def test_a_generators_wrong_answer_is_refused(monkeypatch):
    with pytest.raises(ValueError, match="a dict of network, outliers"):
        draw_own(monkeypatch, network=nx.path_graph(3))
    with pytest.raises(ValueError, match="outliers has names that are not in the network: 7"):
        draw_own(monkeypatch, network=nx.path_graph(3), outliers=[7])
