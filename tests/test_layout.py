"""The shape of the source: its layers, and the keys that it names."""

import ast
import re
from pathlib import Path
from typing import get_args, get_origin

import soffit
from soffit.model.member import MEMBER_TABLES, SPAN_TABLES, Table

PACKAGE = Path(soffit.__file__).parent
LAYERS = ["cli", "web", "api", "reading reporting", "design", "engine", "checks", "estimate", "analysis", "codes"]
LAYERS += ["mechanics", "model version"]
DEPTH = {name: depth for depth, names in enumerate(LAYERS) for name in names.split()}


def nodes(*packages):
    for package in packages:
        for path in (PACKAGE / package).rglob("*.py"):
            yield from ((path.relative_to(PACKAGE), node) for node in ast.walk(ast.parse(path.read_text("utf-8"))))


def imports(*packages):
    """Each import of another package, as the file and that package."""
    for path, node in nodes(*packages):
        if isinstance(node, ast.ImportFrom) and node.level == len(path.parts):
            yield path, (node.module or node.names[0].name).partition(".")[0]


def test_imports_point_down():
    found = list(imports(*DEPTH))
    assert len(found) > 100
    assert [(path, target) for path, target in found if DEPTH[target] <= DEPTH[path.parts[0]]] == []


def test_the_command_and_the_page_call_nothing_private():
    assert {target for _, target in imports("cli", "web")} <= {
        "web",
        "api",
        "reading",
        "reporting",
        "codes",
        "model",
        "version",
    }
    names = [
        node.attr
        for _, node in nodes("cli", "web")
        if isinstance(node, ast.Attribute) and ast.unparse(node.value) != "self"
    ]
    names += [each.name for _, node in nodes("cli", "web") if isinstance(node, ast.ImportFrom) for each in node.names]
    assert [
        name for name in names if re.fullmatch("_[a-z].*", name) and name not in ("_asdict", "_replace", "_exit")
    ] == []


def test_no_code_is_named_outside_its_package():
    families = {"aci", "aci_family", "csa", "korea", "eurocode"}
    found = [node for _, node in nodes(*set(DEPTH) - {"codes"}) if isinstance(node, ast.ImportFrom)]
    assert [n.module for n in found if families & {*(n.module or "").split("."), *[a.name for a in n.names]}] == []


def keys_of(table, path):
    for name, field in table.model_fields.items():
        yield f"{path}.{name}"
        for inner in (field.annotation, *get_args(field.annotation)):
            if isinstance(inner, type) and issubclass(inner, Table):
                yield from keys_of(inner, f"{path}.{name}" + ".1" * (get_origin(field.annotation) is tuple))


def pattern(node):
    """A string as a pattern, in which an f-string's fields match anything."""
    if isinstance(node, ast.JoinedStr):
        return "".join(pattern(part) or ".+" for part in node.values)
    return re.escape(node.value) if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def test_every_key_that_the_engine_names_exists():
    """batch["section.bf"] is a string, which mypy cannot check."""
    tables = MEMBER_TABLES | SPAN_TABLES
    keys = [key for name, table in tables.items() for key in keys_of(table, name)]
    named = []
    for path, node in nodes("design", "engine", "checks", "estimate", "analysis", "codes", "reporting"):
        if isinstance(node, ast.Subscript) and ast.unparse(node.value).endswith("batch"):
            named.append((path, pattern(node.slice)))
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("batch.has", "batch.get")):
            named.append((path, pattern(node.args[0])))
        elif isinstance(node, ast.Constant) and re.fullmatch(rf"({'|'.join(tables)})(\.\w+)+", str(node.value)):
            named.append((path, pattern(node)))
    named = [(path, key) for path, key in named if key and not key.endswith(("typ", "css"))]
    assert len(named) > 200
    assert [(path, key) for path, key in named if not any(re.fullmatch(key, each) for each in keys)] == []
