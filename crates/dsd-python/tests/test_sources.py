"""Each kind of source gives the distances of the definition, between the caller's own objects."""

import io
import pickle

import dsdist
import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

GRAPH = nx.karate_club_graph()
WEIGHTS = nx.to_numpy_array(GRAPH)
EDGES = nx.to_pandas_edgelist(GRAPH)


def definition(weights):
    degrees = weights.sum(axis=1)
    walk = weights / degrees[:, None]
    green = np.linalg.inv(np.eye(len(walk)) - walk + degrees / degrees.sum())
    return cdist(green, green)


def assert_distances(network, nodes, weights):
    found = network.matrix()
    order = [found.index.tolist().index(node) for node in nodes]
    assert [type(found.index.tolist()[at]) for at in order] == [type(node) for node in nodes]
    assert found.columns.equals(found.index)
    np.testing.assert_allclose(found.to_numpy()[np.ix_(order, order)], definition(weights), 1e-6)


SOURCES = {
    "networkx": GRAPH,
    "multigraph": nx.MultiGraph(GRAPH),
    "igraph": igraph.Graph.from_networkx(GRAPH),
    "csr": sparse.csr_matrix(WEIGHTS, dtype=np.float32),
    "lil": sparse.lil_array(WEIGHTS.astype(int)),
    "array": WEIGHTS,
    "np.matrix": sparse.csr_matrix(WEIGHTS).todense(),
    "edge frame": EDGES,
    "edge frame, weight first": EDGES[["weight", "source", "target"]],
    "edge frame, no titles": EDGES.set_axis(range(3), axis=1),
    "edge frame, one end as floats": EDGES.astype({"target": float}),
    "edge frame, ends in the index": EDGES.set_index(["source", "target"]).assign(other=1),
    "masked array": np.ma.masked_equal(np.where(WEIGHTS > 0, WEIGHTS, 9), 9),
    "edge array": EDGES.to_numpy(float),
    "edge list": list(GRAPH.edges(data="weight")),
    "adjacency frame": nx.to_pandas_adjacency(GRAPH),
    "adjacency frame, columns reversed": nx.to_pandas_adjacency(GRAPH).iloc[:, ::-1],
}


@pytest.mark.filterwarnings("error::dsdist.DsdWarning")
@pytest.mark.parametrize("kind", SOURCES)
def test_each_source_gives_the_definition(kind):
    network = dsdist.Network(SOURCES[kind])
    assert_distances(network, sorted(network.nodes.tolist()), WEIGHTS)
    assert sorted(network.nodes) == list(GRAPH)
    assert "floats" in kind or network.nodes.dtype == int


ODD_NODES = [1, "1", 2.5, (0, 1), ("a", (2,)), frozenset([3]), "NA", " a\tb", "#", '"', "=A1", "é"]


def test_nodes_come_back_as_they_went_in():
    graph = nx.relabel_nodes(nx.frucht_graph(), dict(enumerate(ODD_NODES)))
    network = dsdist.Network(graph)
    for copy in (network, pickle.loads(pickle.dumps(network))):
        assert_distances(copy, list(graph), nx.to_numpy_array(graph))
    for node in ODD_NODES:
        assert network.neighbors(1, node=node).node.tolist() == [node]
    halves = {node: number % 2 for number, node in enumerate(ODD_NODES)}
    assert network.evaluate_clusters(halves, truth=halves).ari[0] == 1


def test_a_frame_keeps_odd_nodes():
    graph = nx.relabel_nodes(nx.frucht_graph(), dict(enumerate([7, *ODD_NODES[1:]])))
    network = dsdist.Network(nx.to_pandas_edgelist(graph), quiet=True)
    assert_distances(network, list(graph), nx.to_numpy_array(graph))


def test_input_options_apply_to_objects():
    kept = np.where(WEIGHTS >= 2, 1.0, 0.0)
    for source in (GRAPH, WEIGHTS, EDGES):
        network = dsdist.Network(source, min_weight=2, unweighted=True, quiet=True)
        nodes = sorted(network.nodes.tolist())
        assert_distances(network, nodes, kept[np.ix_(nodes, nodes)])
    renamed = dsdist.Network(GRAPH, names={node: f"n{node}" for node in GRAPH})
    assert_distances(renamed, [f"n{node}" for node in GRAPH], WEIGHTS)
    shifted = dsdist.Network(WEIGHTS, names={node: str(node + 1) for node in GRAPH})
    assert_distances(shifted, [str(node + 1) for node in GRAPH], WEIGHTS)
    frame = EDGES.rename(columns={"weight": "strength"}).assign(other=1.0)
    assert_distances(dsdist.Network(frame, weight_column="strength"), list(GRAPH), WEIGHTS)


def test_repeated_and_zero_entries_mean_what_scipy_means():
    rows, columns = [0, 0, 1, 1, 2, 0, 2], [1, 1, 0, 2, 1, 2, 0]
    matrix = sparse.coo_array(([1, 2, 3, 1, 1, 0, 0], (rows, columns)))
    assert_distances(dsdist.Network(matrix), [0, 1, 2], matrix.toarray())
    assert len(dsdist.Network(matrix, unweighted=True).edges) == 2


def test_points_make_a_gaussian_kernel():
    points = np.random.default_rng(0).normal(size=(20, 3))
    kernel = np.exp(-cdist(points, points, "sqeuclidean") / 4)
    assert_distances(dsdist.Network(points, points=True, sigma=2), list(range(20)), kernel)
    frame = pd.DataFrame(points, index=list("abcdefghijklmnopqrst"))
    assert_distances(dsdist.Network(frame, points=True, sigma=2), frame.index.tolist(), kernel)
    numbered = pd.DataFrame(points).rename_axis("node").reset_index()
    assert_distances(dsdist.Network(numbered, points=True, sigma=2), list(range(20)), kernel)


def test_each_point_can_have_its_own_width():
    points = np.random.default_rng(0).normal(size=(20, 3))
    squares = cdist(points, points, "sqeuclidean")
    own = np.exp(-squares / np.sort(squares, axis=0)[15])
    network = dsdist.Network(points, points=True, sigma="auto")
    assert_distances(network, list(range(20)), (own + own.T) / 2)


def test_a_stream_is_read_as_a_file():
    assert dsdist.Network(io.StringIO("a b\nb c\n")).nodes.tolist() == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("source", "phrase"),
    [
        (np.triu(WEIGHTS), "not symmetric"),
        (nx.Graph([(0, 1, {"score": 2})]), "weight_column='score'"),
        (nx.DiGraph([(0, 1), (1, 2)]), "directed"),
        ([(0, 1), (1, 2), (3, 4)], 'components="all"'),
        (nx.Graph([(0, 1, {"weight": 2}), (1, 2)]), "no weight"),
    ],
)
def test_a_doubtful_source_warns_at_the_callers_line(source, phrase):
    with pytest.warns(dsdist.DsdWarning, match=phrase) as caught:
        dsdist.Network(source)
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("source", "phrase"),
    [
        (-WEIGHTS, "negative"),
        (WEIGHTS * np.nan, "not a number"),
        (WEIGHTS * 1j, "complex"),
        (np.random.default_rng(0).normal(size=(9, 2)), "points=True"),
        (sparse.csr_array((3, 4)), "square"),
        (np.zeros((4, 4)), "edge"),
        (np.zeros((0, 0)), "edge"),
        (np.zeros(3), "square"),
        (nx.Graph(), "edge"),
        (igraph.Graph(), "edge"),
        (pd.DataFrame(), "empty|edge|rows"),
        (pd.DataFrame({"source": ["a", None], "target": ["b", "c"]}), "empty"),
        (pd.DataFrame({"source": [1, 2], "target": ["2", "3"]}), "astype"),
        (nx.Graph([(0, 1, {"weight": "heavy"})]), "numbers"),
        ([(0, 1), (1,)], "throughout"),
        ([([0], [1])], "throughout"),
        ([(0, None)], "None"),
    ],
)
def test_a_bad_source_is_refused(source, phrase):
    with pytest.raises(dsdist.InputError, match=phrase):
        dsdist.Network(source)
