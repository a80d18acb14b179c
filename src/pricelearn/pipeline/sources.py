"""A fingerprint of the code behind a job, so that an edit reruns just what it can affect.

Snakemake does not see into imported modules. This follows their import statements without
running them, through this package and the user's own files but not through installed libraries.
"""

import ast
import hashlib
import site
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

from pricelearn.catalogue import MARKETS, POLICIES

PACKAGE = Path(__file__).parents[1]
LIBRARY_FOLDERS = [
    sysconfig.get_path("stdlib"),
    site.getusersitepackages(),
    *site.getsitepackages(),
]
# Adding a name to the catalogue changes no result.
IGNORED = {"pricelearn.catalogue"}


@cache
def fingerprint(*modules: str) -> str:
    digest = hashlib.sha256()
    for module, path in sorted(dependencies(*modules).items()):
        digest.update(module.encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:16]


def dependencies(*modules: str) -> dict[str, Path]:
    """The source file of each module, and of everything of ours that it imports."""
    found = {module: path for module in modules if (path := _locate(module, anywhere=True))}
    waiting = list(found)
    roots = {module.partition(".")[0] for module in modules}
    while waiting:
        importer = waiting.pop()
        for module in _imports(importer, found[importer]):
            path = _locate(module, anywhere=module.partition(".")[0] in roots)
            if path and module not in found and module not in IGNORED:
                found[module] = path
                waiting.append(module)
    return found


@cache
def _locate(module: str, anywhere: bool) -> Path | None:
    parts = module.split(".")
    if parts[0] == "pricelearn":
        folders = [PACKAGE.parent]
    elif parts[0] in sys.stdlib_module_names:
        return None
    else:
        folders = [Path(entry) for entry in sys.path if anywhere or entry not in LIBRARY_FOLDERS]
    for folder in folders:
        base = folder.joinpath(*parts)
        for path in (base / "__init__.py", base.with_suffix(".py")):
            if path.is_file():
                return path
    return None


@cache
def _imports(module: str, path: Path) -> tuple[str, ...]:
    package = module if path.name == "__init__.py" else module.rpartition(".")[0]
    names = list(_imported_names(ast.parse(path.read_bytes(), path), package))
    if module == "pricelearn":
        # Whoever has `make_policy` can reach any built-in by name.
        names += [target.partition(":")[0] for target in [*POLICIES.values(), *MARKETS.values()]]
    return tuple(names)


def _imported_names(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and (package or not node.level):
            parent = resolve_name("." * node.level + (node.module or ""), package)
            yield parent
            yield from (f"{parent}.{alias.name}" for alias in node.names)
