"""The examples of docs/python.md, and of that page as each release had it, run in order. What they
print is in their last comments."""

import re

import pytest
from programs import ROOT

PAGES = [ROOT / "docs/python.md", *sorted(ROOT.glob("tests/released/*/python.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.parent.name)
def test_each_example_prints_what_it_says(capsys, page):
    examples = re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL)
    assert len(examples) >= 4
    names = {}
    for example in examples:
        exec(example, names)
        assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*  # (.*)", example)
