"""Each file of the core says what it takes from the others.

The files of one extension share a namespace, so the compiler cannot tell. A file imports or cimports what it takes from
another extension, and has a line `# from FILE: NAMES` for each file of its own extension that it takes names from.
"""

import builtins
import re

import pytest
from Cython.Compiler import ExprNodes, Nodes
from Cython.Compiler.TreeFragment import parse_from_strings
from support import ROOT

CORE = ROOT / "pbenc" / "_core"
SCOPES = (Nodes.FuncDefNode, Nodes.CClassDefNode, Nodes.PyClassDefNode, Nodes.CStructOrUnionDefNode)
NAMED = (Nodes.CNameDeclaratorNode, Nodes.CEnumDefItemNode, Nodes.CEnumDefNode, Nodes.PyArgDeclNode)
ASSIGNED = {"lhs", "lhs_list", "target", "item"}


def children(node):
    for field in {*node.child_attrs, "declarator", "base_type", "base_type_node", "positional_args", "items", "bases"}:
        found = getattr(node, field, None)
        for child in found if isinstance(found, list) else [found]:
            yield from ((field, each) for each in (child if isinstance(child, tuple) else [child]) if is_node(each))


def is_node(value):
    return isinstance(value, Nodes.Node)


def name_of(scope):
    if isinstance(scope, Nodes.CFuncDefNode):
        return scope.declarator.declared_name()
    return getattr(scope, "class_name", None) or scope.name


def scan(node, bound, used, is_assigned=False):
    """Gather the names that a scope binds, and those that it or a scope inside it reads."""
    if isinstance(node, (*SCOPES, Nodes.CFuncDeclaratorNode)):
        bound.add(name_of(node) if isinstance(node, SCOPES) else node.declared_name())
        inner_bound, inner_used = set(), set()
        for _, child in children(node):
            for _, each in children(child) if isinstance(child, Nodes.CFuncDeclaratorNode) else [(None, child)]:
                scan(each, inner_bound, inner_used)
        is_function = isinstance(node, Nodes.FuncDefNode | Nodes.CFuncDeclaratorNode)
        used |= inner_used - inner_bound if is_function else inner_used  # a method does not see its class's names
        return
    if isinstance(node, NAMED):
        bound.add(node.name)
    elif isinstance(node, ExprNodes.NameNode):
        (bound if is_assigned else used).add(node.name)
    elif isinstance(node, Nodes.CSimpleBaseTypeNode) and not node.is_basic_c_type:
        used.add(node.name)
    elif isinstance(node, Nodes.FromCImportStatNode):
        bound.update(alias or name for _, name, alias in node.imported_names)
    elif isinstance(node, Nodes.CImportStatNode):
        bound.add(node.module_name)
    elif isinstance(node, Nodes.FromImportStatNode):
        bound.update(target.name for _, target in node.items)
    is_unpacking = is_assigned and isinstance(node, ExprNodes.SequenceNode | ExprNodes.StarredUnpackingNode)
    for field, child in children(node):
        scan(child, bound, used, is_unpacking or field in ASSIGNED)


def names_in(path):
    """Those that a file defines, those that it imports, and those that it reads."""
    code = re.sub(r"(?m)^include .*", "", path.read_text(encoding="utf-8"))
    tree = parse_from_strings(path.stem, code, level="module_pxd" if path.suffix == ".pxd" else None)
    bound, used = set(), set()
    scan(tree.body, bound, used)
    imports = " ".join(re.findall(r"(?m)^(?:from \S+ )?c?import (\([^)]*\)|.*)", code))
    imported = set(re.findall(r"\w+", imports)) & bound
    return bound - imported - {None}, imported, used  # an enum may have no name


def takings(source):
    """For each file of an extension, by the file that has them, the names that it reads and lacks."""
    included = [source.parent / name for name in re.findall(r'(?m)^include "(.*)"', source.read_text("utf-8"))]
    files = [*source.parent.glob(f"{source.stem}.pxd"), source, *included]
    names = {path: names_in(path) for path in files}
    owners = {name: f"an import in {path.name}" for path in files for name in names[path][1]}
    owners |= {name: path.name for path in files for name in names[path][0]}
    for path in (source, *included):
        defined, imported, used = names[path]
        if path == source and files[0] != source:  # Cython gives a module all that its own .pxd has
            imported = imported | names[files[0]][1] | {name for name in used if owners.get(name) == files[0].name}
        taken = {}
        for name in (used - defined - imported - set(dir(builtins))) & owners.keys():
            taken.setdefault(owners[name], set()).add(name)
        yield path, taken


@pytest.mark.skipif(not CORE.exists(), reason="a wheel does not hold the source of the core")
@pytest.mark.parametrize("source", sorted(CORE.rglob("*.pyx")), ids=lambda path: path.name)
def test_each_file_says_what_it_takes(source):
    for path, taken in takings(source):
        said = {}
        for file, names in re.findall(r"(?m)^# from (\w+\.p\w\w): (.*)$", path.read_text(encoding="utf-8")):
            said.setdefault(file, set()).update(names.split(", "))
        assert said == taken, path.name


def test_the_scan_sees_through_scopes(tmp_path):
    (tmp_path / "a.pxi").write_text("from libc.math cimport sqrt\ncdef struct S:\n    int w\ncdef int f, g, h, k\n")
    (tmp_path / "b.pxi").write_text("cdef int u(S* s, int g):\n    h, _ = s.k, 1\n    return sqrt(f + g + h)\n")
    (tmp_path / "m.pyx").write_text('include "a.pxi"\ninclude "b.pxi"\n')
    taken = dict(takings(tmp_path / "m.pyx"))[tmp_path / "b.pxi"]
    assert taken == {"a.pxi": {"S", "f"}, "an import in a.pxi": {"sqrt"}}
