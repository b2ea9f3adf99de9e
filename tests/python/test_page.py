"""The examples of docs/python.md, run in order. What they print is in their last comments."""

import re

from programs import ROOT


def test_each_example_prints_what_it_says(capsys):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    assert len(examples) >= 4
    names = {}
    for example in examples:
        exec(example, names)
        assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*  # (.*)", example)
