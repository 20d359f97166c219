"""Every module has a docstring, and so has each class and function that another module uses.

Ruff checks the form of a docstring. It cannot check this, as it takes all that is in a private
package for private.
"""

import ast
from collections import defaultdict
from functools import cache

import pytest

from support.commands import ROOT

PACKAGES = (ROOT / "client/spacelane", ROOT / "service/spacelane_service")
MODULES = {
    str(path.relative_to(ROOT)): path
    for package in PACKAGES
    for path in sorted(package.rglob("*.py"))
    if "v1" not in path.parts
}
PUBLIC_CLASSES = {"Client", "AsyncClient", "Run", "AsyncRun", "Plan", "Hedge", "Server"}
DEFINITIONS = (ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)


@cache
def tree_of(module):
    return ast.parse(MODULES[module].read_text())


@cache
def users_by_name():
    """Returns the modules that import each name, or use it after a dot."""
    users = defaultdict(set)
    for module in MODULES:
        for node in ast.walk(tree_of(module)):
            if isinstance(node, ast.alias):
                users[node.name].add(module)
            elif isinstance(node, ast.Attribute):
                users[node.attr].add(module)
    return users


def undocumented(module):
    """Yields the name of each thing in a module that needs a docstring and has none."""

    def is_shared(node):
        return not node.name.startswith("_") and users_by_name()[node.name] - {module}

    if not ast.get_docstring(tree := tree_of(module)):
        yield "the module"
    for node in (each for each in tree.body if isinstance(each, DEFINITIONS)):
        is_class = isinstance(node, ast.ClassDef)
        if not (is_shared(node) or (module.endswith("figures.py") and node.name[0] != "_")):
            continue
        if not ast.get_docstring(node):
            yield node.name
        for method in (each for each in node.body if is_class and isinstance(each, DEFINITIONS)):
            is_public = node.name in PUBLIC_CLASSES and not method.name.startswith("_")
            if (is_public or is_shared(method)) and not ast.get_docstring(method):
                yield f"{node.name}.{method.name}"


@pytest.mark.parametrize("package", PACKAGES, ids=lambda package: package.name)
def test_what_other_modules_use_has_a_docstring(package):
    own = (module for module, path in MODULES.items() if package in path.parents)
    assert [f"{module}: {name}" for module in own for name in undocumented(module)] == []
