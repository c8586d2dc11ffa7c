"""Labels, partitions and pairs from memory; kept distances; errors."""

import dsdist
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from conftest import FIXTURES
from pandas.testing import assert_frame_equal

HUMAN, GO = FIXTURES / "human.tsv", FIXTURES / "human_go.gmt"


@pytest.mark.filterwarnings("ignore::dsdist.DsdWarning")
def test_labels_in_any_form_predict_the_same():
    network = dsdist.Network(HUMAN)
    lines = [line.split("\t") for line in GO.read_text().splitlines()]
    sets = {cells[0]: cells[2:] for cells in lines}
    table = pd.DataFrame(
        [(n, t) for t, nodes in sets.items() for n in nodes], columns=["gene", "go"]
    )
    by_node = table.groupby("gene").go.agg(list)
    expected = network.annotate(GO, method="knn").drop(columns="name")
    assert len(expected) > 0
    for labels in (
        sets,
        table,
        table.set_index("gene"),
        by_node,
        dict(by_node),
        by_node.to_frame(),
    ):
        assert_frame_equal(network.annotate(labels, method="knn").drop(columns="name"), expected)


def test_labels_come_back_as_they_went_in(karate):
    found = karate.annotate({0: 0, 1: 0, 32: 1, 33: 1}, top=1, node=[7, 15], method="knn")
    assert found[["node", "label"]].to_numpy().tolist() == [[7, 0], [15, 1]]
    assert karate.annotate(karate.cluster(2), top=1, node=0).label.tolist() == [1]


def test_a_frame_with_a_row_for_each_node_is_read_by_its_index(karate):
    frame = pd.DataFrame({"club": ["first"] * 17 + ["second"] * 17, "age": np.arange(34) % 5})
    found = karate.annotate(frame, top=1, node=4, label_columns=["node", "club"])
    assert found.label.tolist() == ["first"]


def test_partitions_in_any_form_have_the_modularity_of_networkx(karate):
    graph = nx.karate_club_graph()
    communities = nx.community.louvain_communities(graph, seed=0)
    by_node = {node: number for number, nodes in enumerate(communities) for node in nodes}
    series = pd.Series(by_node, name="module")
    forms = [
        communities,
        by_node,
        series,
        series.to_frame(),
        series.rename_axis("node").reset_index(),
    ]
    scores = karate.evaluate_clusters(forms).modularity[::2]
    np.testing.assert_allclose(scores, [nx.community.modularity(graph, communities)] * 5)


def test_seeds_in_any_form_rank_the_same(karate):
    expected = karate.rank([4, 5, 6]).drop(columns="set")
    scores = {4: 2.0, 5: 2.0, 6: 2.0}
    for seeds in (
        np.array([4, 5, 6]),
        scores,
        pd.Series(scores),
        pd.Series([4, 5, 6]),
        {"mine": [4, 5, 6]},
    ):
        assert_frame_equal(karate.rank(seeds).drop(columns="set"), expected)
    with pytest.warns(dsdist.DsdWarning, match="77.*88"):
        assert_frame_equal(karate.rank([4, 77, 5, 6, 88]).drop(columns="set"), expected)


def test_absent_nodes_are_all_named_or_skipped(karate):
    with pytest.raises(KeyError, match=r"77.*88.*skip_missing=True"):
        karate.pairs([(0, 77), (88, 1), (0, 1)])
    with pytest.warns(dsdist.DsdWarning, match="77"):
        assert karate.neighbors(1, nodes=[77, 3], skip_missing=True).node.tolist() == [3]


def test_a_summary_names_the_modules(karate):
    halves = karate.cluster(2)
    summary = karate.cluster(2, labels=halves, summary=True)
    assert summary.label.tolist() == summary.cluster.tolist() == [1, 2]


def test_a_node_in_no_module_is_missing():
    network = dsdist.Network([(0, 1), (1, 2), (2, 0), (3, 4)], components="all")
    modules = network.cluster()
    assert modules.cluster.tolist() == [1, 1, 1, pd.NA, pd.NA]
    assert network.evaluate_clusters(modules).unassigned[0] == 2


def test_kept_distances_answer_as_the_network_does(karate):
    kept, matrix = karate.distances(norm="l1"), karate.matrix(norm="l1")
    assert_frame_equal(kept.matrix(), matrix)
    assert_frame_equal(kept.rows([5, 2]), matrix.loc[[5, 2]])
    assert_frame_equal(kept.cluster(2), karate.cluster(2, norm="l1"))
    for k in (3, 3, 4):
        nearest = kept.neighbors(k)
        assert_frame_equal(nearest, karate.neighbors(k, norm="l1"))
        nearest["distance"] = 0.0
    pairs = [(0, 33), (5, 5), (2, 1)]
    expected = [matrix.loc[pair] for pair in pairs]
    wide = pd.DataFrame(pairs, columns=["source", "target"]).assign(note="x")
    for form in (pairs, iter(pairs), np.array(pairs), pd.DataFrame(pairs), wide):
        np.testing.assert_allclose(kept.pairs(form).distance, expected)
    assert kept[0, 33] == pytest.approx(expected[0])
    assert kept.pairs([]).columns.tolist() == ["node_a", "node_b", "distance"]


def test_a_matrix_is_the_librarys_own_memory(karate):
    owner = karate.matrix().to_numpy()
    while isinstance(owner, np.ndarray):
        owner = owner.base
    assert type(owner).__name__ == "PySliceContainer"


@pytest.mark.parametrize(
    ("ask", "error", "phrase"),
    [
        (lambda net: net.neighbors(k=0), dsdist.UsageError, "k= takes"),
        (lambda net: net.neighbors(k=-1), ValueError, "k= takes"),
        (lambda net: net.neighbors(k=True), TypeError, "k= takes"),
        (lambda net: net.neighbors(kk=1), TypeError, "no keyword kk="),
        (lambda net: net.neighbors(norm="l3"), ValueError, 'one of "l1", "l2"'),
        (lambda net: net.neighbors(dims=5, norm="l1"), dsdist.UsageError, 'norm="l1"'),
        (lambda net: net.neighbors(dims=99), dsdist.InputError, "dims="),
        (lambda net: net.neighbors(node=99), KeyError, "99"),
        (lambda net: net.neighbors(node=[]), dsdist.UsageError, "node="),
        (lambda net: net.neighbors(node=np.arange(34) > 30), dsdist.UsageError, "mask"),
        (lambda net: net.annotate({0: [5, 6], 33: [7]}), dsdist.InputError, "both the keys"),
        (lambda net: net.evaluate_clusters([{0, 1}, {1, 2}]), dsdist.InputError, "overlap"),
        (lambda net: net.neighbors(threads=0), dsdist.UsageError, "threads="),
        (lambda net: net.neighbors(max_memory="1kB"), MemoryError, "memory"),
        (lambda net: net.neighbors(output="absent/out.tsv"), FileNotFoundError, "absent"),
        (lambda net: net.pairs([(0, "x")]), dsdist.UnknownNodeError, "x"),
        (lambda net: net.pairs([0, 1]), dsdist.InputError, "pairs="),
        (lambda net: net.embed(), dsdist.UsageError, r"embed\(\) needs"),
        (lambda net: net.cluster(2, max_size=5), dsdist.UsageError, "max_size=5"),
        (lambda net: net.annotate("absent.gmt"), FileNotFoundError, "absent.gmt"),
        (lambda net: net.annotate({"x": "y"}), dsdist.InputError, "labels"),
        (lambda net: net.evaluate_function({0: 1}), dsdist.InputError, "label_size="),
        (lambda net: net.evaluate_clusters({0: 1}), dsdist.InputError, "missing"),
        (lambda net: net.evaluate_links(hide=2), dsdist.UsageError, "hide="),
        (lambda _: dsdist.Network(3), TypeError, "no network"),
        (lambda _: dsdist.generate("two-level", groups=0), dsdist.UsageError, "start at 1"),
        (lambda _: dsdist.generate("grid", nodes=3), dsdist.UsageError, "no keyword nodes="),
        (lambda _: dsdist.generate("grid", rows=10**9), MemoryError, "fewer"),
    ],
)
def test_an_error_is_specific_and_names_no_flag(karate, ask, error, phrase):
    with pytest.raises(error, match=phrase) as caught:
        ask(karate)
    assert "--" not in str(caught.value)
