"""`dsd classic` in the pipelines that call fastdsd."""

from pathlib import Path

import dsdist
import numpy as np
import pandas as pd
import pytest
from conftest import dsd
from scipy.spatial.distance import cdist

EDGES = "e\td\t0.9\nd\tb\t0.6\nb\ta\t0.8\na\td\t0.5\nc\ta\t0.7\nc\te\t0.2\na\ta\t0.9\nx\ty\t0.9\n"
NAMES = list("edbacxy")


@pytest.fixture(autouse=True)
def network(folder):
    Path("net.tsv").write_text(EDGES)


def definition(steps, threshold=None, count=5):
    weights = np.zeros((7, 7))
    for a, b, weight in map(str.split, EDGES.splitlines()):
        kept = 1 if threshold is None else float(weight) * (float(weight) >= threshold)
        weights[NAMES.index(a), NAMES.index(b)] = weights[NAMES.index(b), NAMES.index(a)] = kept
    walk = (weights / weights.sum(axis=1, keepdims=True))[:count, :count]
    visits = sum(np.linalg.matrix_power(walk, step) for step in range(steps + 1))
    return pd.DataFrame(cdist(visits, visits, "cityblock"), NAMES[:count], NAMES[:count])


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("-c --converge -t 0.5", definition(2000, 0.5)),
        ("", definition(5)),
        ("-t 0.65 --nRW 2", definition(2)),
        ("--conf -n -1 -t 0", definition(2000, 0)),
        ("-f", definition(5, count=7)),
    ],
)
def test_the_matrix_follows_the_definition(arguments, expected):
    assert dsd("classic", *arguments.split(), "--outfile", "out", "net.tsv") == ""
    assert Path("out.DSD1").read_text().startswith("e\td\tb\ta\tc")
    found = pd.read_csv("out.DSD1", sep="\t", index_col=0, header=0)
    pd.testing.assert_frame_equal(found, expected, check_dtype=False, rtol=1e-6, atol=1e-12)


def test_the_other_layouts():
    expected = definition(5)
    dsd("classic", "-m", 2, "-o", "out", "net.tsv")
    rows = [line.split("\t") for line in Path("out.DSD2").read_text().splitlines()]
    assert len(rows) == 7
    assert [row[2] for row in rows] == [f"{expected[a][b]:.4f}" for a, b, _ in rows]
    dsd("classic", "--outformat", "top", "-k", 2, "-o", "out", "net.tsv")
    nearest = expected["e"].sort_values().iloc[1:3]
    first = ["e", *(f"{name}({distance:.4f})" for name, distance in nearest.items())]
    assert Path("out.DSD3").read_text().splitlines()[0].split("\t") == first


def test_a_quiet_run_also_writes_the_bare_name_as_fastdsd_does():
    printed = dsd("classic", "net.tsv")
    for _ in range(2):
        dsd("classic", "-q", "-o", "out", "net.tsv")
    assert Path("out").read_text() == Path("out.DSD1").read_text() == printed


def test_pathways_are_refused():
    assert "pathways" in dsd("classic", "-c", "-a", "net.tsv", status=2)


def test_python_gives_and_writes_the_same():
    found = dsdist.classic("net.tsv", confidence=True, outfile="out", quiet=True)
    np.testing.assert_allclose(found, definition(5, 0.5), 1e-6)
    assert Path("out.DSD1").read_text() == dsd("classic", "-c", "net.tsv")
    assert len(dsdist.classic("net.tsv", outformat="top", ntop=2, quiet=True)) == 10
