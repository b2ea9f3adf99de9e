"""Checks that each source includes only its own layer and those that it is allowed.

Usage: layers.py [ROOT]. docs/architecture.md draws the same table.
"""

import re
import sys
from pathlib import Path

SOLVER = "base bu lp solve/stage solve/model"
SIMPLEX = f"{SOLVER} solve/simplex"
MAY_INCLUDE = {
    "base": "",
    "bu": "base",
    "lp": "base bu",
    "cli": "base bu lp",
    "gen": "base bu lp cli",
    "results": "base bu lp",
    "solve/stage": "base bu lp",
    "solve/model": "base bu lp",
    "solve/presolve": "base bu lp",
    "solve/simplex": SOLVER,
    "solve/simplex/revised": SIMPLEX,
    "solve/simplex/tableau": SIMPLEX,
    "solve/crossover": SIMPLEX,
    "solve/certify": SIMPLEX,
    "solve/sifting": SOLVER,
    "solve/barrier": SOLVER,
    "solve/driver": f"{SIMPLEX} solve/simplex/revised solve/simplex/tableau solve/crossover "
    "solve/certify solve/sifting solve/barrier solve/presolve",
    "solve/include": "base",
    "solve/analysis": f"{SOLVER} solve/driver",
    "solve/api": "base bu lp solve/stage solve/driver solve/analysis solve/include",
    "solve/program": "base bu lp cli gen results solve/driver solve/analysis solve/simplex/tableau",
    "rsm": "base bu lp solve/certify",
    "glpk-patch": "base bu lp cli",
    "plots": "base bu lp results",
    "nvprof": "base bu lp results plots",
    "runs": "base bu lp cli gen rsm results solve/driver solve/simplex/tableau solve/program "
    "glpk-patch plots nvprof",
}
# No layer may include these.
CLIENTS = ("tests", "examples", "peers", "python")
INCLUDE_FOLDERS = ("", "base/include", "bu/include", "solve/include")
SOURCES = (".c", ".h", ".cu", ".cuh", ".cpp", ".hpp")


def layer_of(path: Path) -> str:
    """The deepest that holds the file; or else its top folder."""
    return next((str(up) for up in path.parents if str(up) in MAY_INCLUDE), path.parts[0])


def faults_of(root: Path, path: Path) -> list[str]:
    layer, faults = layer_of(path), []
    if layer not in MAY_INCLUDE:
        return [f"{path}: {layer}/ is no layer; add it to {Path(__file__).name}"]
    for number, line in enumerate((root / path).read_text().splitlines(), 1):
        if not (include := re.match(r'\s*#\s*include\s*["<](.*?)[">]', line)):
            continue
        places = ((root / top / include[1]).resolve() for top in (path.parent, *INCLUDE_FOLDERS))
        header = next((p for p in places if p.is_file() and p.is_relative_to(root)), None)
        used = layer_of(header.relative_to(root)) if header else layer
        if used != layer and used not in MAY_INCLUDE[layer].split():
            faults.append(f"{path}:{number}: {layer}/ may not include {used}/")
    return faults


def main() -> int:
    root = Path(sys.argv[1] if sys.argv[1:] else Path(__file__).parent.parent).resolve()
    tops = (
        top
        for top in sorted(root.glob("[!.]*/"))
        if top.name not in CLIENTS and not (top / "CMakeCache.txt").exists()
    )
    files = [p.relative_to(root) for top in tops for p in top.rglob("*") if p.suffix in SOURCES]
    faults = [fault for path in files for fault in faults_of(root, path)]
    print(*faults, f"layers: {len(faults)} wrong includes in {len(files)} files", sep="\n")
    return 1 if faults or not files else 0


if __name__ == "__main__":
    sys.exit(main())
