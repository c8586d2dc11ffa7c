"""The code in the tutorial, the README and the docstrings runs, and prints what they say."""

import doctest
import importlib
import re

import dsdist
import pytest
from conftest import FIXTURES, REPOSITORY


@pytest.mark.parametrize("name", ["", "._network", "._distances", "._commands", ".sklearn"])
def test_docstrings(name, karate):
    names = {"Network": dsdist.Network, "karate": karate, "fixtures": FIXTURES}
    result = doctest.testmod(importlib.import_module(f"dsdist{name}"), extraglobs=names)
    assert result.attempted > 0 and result.failed == 0


@pytest.mark.filterwarnings("ignore::dsdist.DsdWarning")
@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_pages(page, folder):
    text = (REPOSITORY / page).read_text(encoding="utf-8")
    blocks = re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})  # noqa: S102
