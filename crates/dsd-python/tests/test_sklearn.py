import dsdist
import networkx as nx
import numpy as np
import pytest
from dsdist.sklearn import DSDEmbedding
from sklearn.datasets import make_blobs, make_moons
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import parametrize_with_checks


@pytest.mark.filterwarnings("ignore::dsdist.DsdWarning")
@parametrize_with_checks([DSDEmbedding()])
def test_estimator_checks(estimator, check):
    check(estimator)


def test_a_graph_gets_the_coordinates_and_eigenvalues_of_the_definition(karate):
    weights = nx.to_scipy_sparse_array(nx.karate_club_graph())
    model = DSDEmbedding(3, affinity="precomputed")
    points = model.fit_transform(weights)
    np.testing.assert_allclose(points, karate.embed(3))
    expected = nx.normalized_laplacian_spectrum(nx.karate_club_graph())[1:4]
    np.testing.assert_allclose(model.eigenvalues_, expected, 1e-6)
    np.testing.assert_allclose(model.transform(weights), points, atol=1e-6)


def test_a_new_point_beside_a_fitted_one_lands_beside_it():
    points, _ = make_moons(100, noise=0.1, random_state=0)
    model = DSDEmbedding(3).fit(points)
    np.testing.assert_allclose(model.transform(points + 1e-9), model.embedding_, atol=1e-4)


@pytest.mark.parametrize(
    "data", [make_moons(400, noise=0.05, random_state=0), make_blobs(400, random_state=1)]
)
def test_the_defaults_keep_shapes_apart_in_a_pipeline(data):
    points, classes = data
    pipeline = make_pipeline(DSDEmbedding(), KNeighborsClassifier()).fit(
        points[:300], classes[:300]
    )
    assert pipeline.score(points[300:], classes[300:]) > 0.97


def test_a_graph_in_pieces_is_refused():
    points, _ = make_blobs(60, centers=[[0, 0], [50, 50]], random_state=0)
    with pytest.raises(dsdist.InputError, match="n_neighbors="):
        DSDEmbedding(n_neighbors=5).fit(points)


def test_errors_name_the_transformers_own_keywords():
    points, _ = make_moons(30, random_state=0)
    with pytest.raises(dsdist.InputError, match="n_components="):
        DSDEmbedding(500, random_state=np.random.RandomState(0)).fit(points)
