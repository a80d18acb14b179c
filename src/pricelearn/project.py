"""The files that make a folder a project, and the commit that they came from.

The build hook runs this file too, so it imports nothing of the package.
"""

import subprocess
from pathlib import Path

PARTS = [
    "Snakefile",
    "config",
    "workflow",
    "profiles",
    "notebooks",
    "envs",
    "data/README.md",
    ".gitignore",
]
PACKAGE = Path(__file__).parent
CHECKOUT = PACKAGE.parents[1]


def project_files() -> dict[str, Path]:
    """Each file's place in a project, and its source: the wheel's copy, or else the checkout's."""
    root = PACKAGE / "template" if (PACKAGE / "template").is_dir() else CHECKOUT
    paths = (path for part in PARTS for path in [root / part, *sorted((root / part).rglob("*"))])
    return {
        path.relative_to(root).as_posix(): path
        for path in paths
        if path.is_file() and path.parent.name != ".ipynb_checkpoints"
    }


def commit() -> str | None:
    """The commit that the package was built from or is checked out at; None if unknown."""
    if (PACKAGE / "COMMIT").is_file():
        return (PACKAGE / "COMMIT").read_text()
    if not (CHECKOUT / ".git").exists():
        return None
    describe = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.check_output(describe, cwd=CHECKOUT, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return None
