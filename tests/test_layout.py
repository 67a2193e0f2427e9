"""Imports run one way, and nothing is public by accident."""

import ast
import re
from collections import Counter
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "nx_flowstability"


def documented_order():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    table = page[page.index("## Folders") : page.index("## The plugin")]
    cells = [line.split("|")[1] for line in table.splitlines() if line.startswith("| `")]
    return [name for cell in cells for name in re.findall(r"`(\w+)`", cell)]


def imported_parts(path):
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level:
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}".split(".")[1] for alias in node.names)


def test_a_folder_imports_only_from_those_before_it():
    order = documented_order()
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        if own not in ("__init__", "__main__", "_plugin"):
            later = set(imported_parts(path)) - set(order[: order.index(own) + 1])
            assert not later, f"{path.relative_to(ROOT)} imports {later}"


@pytest.mark.parametrize("name", sorted(path.stem for path in PACKAGE.glob("[a-z]*.py")))
def test_a_public_module_defines_just_the_names_that_it_exports(name):
    module = import_module(f"nx_flowstability.{name}")
    own = [k for k, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__]
    assert sorted(key for key in own if not key.startswith("_")) == sorted(module.__all__)
    assert name in import_module("nx_flowstability").__all__


def test_no_two_modules_and_no_two_classes_share_a_name():
    paths = [path for path in PACKAGE.rglob("*.py") if path.stem != "__init__"]
    classes = [
        node.name
        for path in paths
        for node in ast.parse(path.read_text(encoding="utf-8")).body
        if isinstance(node, ast.ClassDef)
    ]
    for names in ([path.stem for path in paths], classes):
        assert [name for name, times in Counter(names).items() if times > 1] == []
