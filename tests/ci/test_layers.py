import sys
from pathlib import Path

import pytest
from programs import ROOT, run


@pytest.mark.parametrize(
    ("source", "include", "fault"),
    [
        ("lp/a.c", '"base/b.h"', None),
        ("base/a.c", "<bu/bu.h>", "base/a.c:1: base/ may not include bu/"),
        ("rsm/a.c", '"../solve/simplex/s.h"', "rsm/ may not include solve/simplex/"),
        (
            "solve/simplex/a.c",
            '"solve/simplex/tableau/t.h"',
            "may not include solve/simplex/tableau/",
        ),
        ("runs/a.c", '"tests/t.h"', "may not include tests/"),
        ("new/a.c", '"base/b.h"', "new/ is no layer"),
    ],
)
def test_an_include_against_the_layers_fails_the_lint(source, include, fault):
    headers = (
        "base/b.h bu/include/bu/bu.h solve/simplex/s.h solve/simplex/tableau/t.h tests/t.h".split()
    )
    for path in map(Path, (*headers, source)):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"#include {include}\n" if str(path) == source else "")
    output = run(sys.executable, ROOT / ".ci/layers.py", ".", code=int(bool(fault))).stdout
    assert (fault or "0 wrong includes") in output
