"""scikit-build-core, and then the manylinux tag that auditwheel finds the wheel to deserve.

The tag depends on the C library that the wheel was linked against, so it cannot be a setting.
"""

import re
import subprocess
import sys
from pathlib import Path
from typing import Any

from scikit_build_core import build
from scikit_build_core.build import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]


def run_module(*arguments: str | Path, check: bool) -> str:
    command = [sys.executable, "-m", *arguments]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=check).stdout


def manylinux_tag(wheel: Path) -> str | None:
    verdict = " ".join(run_module("auditwheel", "show", wheel, check=False).split())
    found = re.search(r'consistent with the following platform tag: "(manylinux\w+)"', verdict)
    return found[1] if found else None


def build_wheel(
    wheel_directory: str, config_settings: Any = None, metadata_directory: str | None = None
) -> str:
    name: str = build.build_wheel(wheel_directory, config_settings, metadata_directory)
    wheel = Path(wheel_directory, name)
    if not (tag := manylinux_tag(wheel)):
        print(f"auditwheel finds no manylinux tag for {name}, which keeps its own", file=sys.stderr)
        return name
    return run_module("wheel", "tags", "--remove", "--platform-tag", tag, wheel, check=True).strip()
