import shutil
import subprocess
import sys
from pathlib import Path

import dsdist
import networkx as nx
import pytest

REPOSITORY = Path(__file__).resolve().parents[3]
FIXTURES = REPOSITORY / "fixtures"


def dsd(*arguments, status=0):
    """What the command prints."""
    command = [sys.executable, "-m", "dsdist", *map(str, arguments)]
    run = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert run.returncode == status, run.stderr
    return run.stdout if status == 0 else run.stderr


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder, apart from a copy of the example data."""
    (tmp_path / "fixtures").mkdir()
    for name in ("human.tsv", "human_go.gmt"):
        shutil.copy(FIXTURES / name, tmp_path / "fixtures")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="session")
def karate():
    return dsdist.Network(nx.karate_club_graph())
