"""docs/findings.md has an entry for every finding code and kind of open item, and for no other."""

import ast
import re
from functools import cache

from manual import DOCS
from tests.helpers import ROOT
from tests.manual.helpers import page, prose

# The calls whose first argument is a code, and the keyword that may give it instead.
MAKERS = {"Finding": "code", "doubt": "code", "note": "code", "OpenItem": "kind"}
WORD = re.compile(r"[a-z]+(?:-[a-z]+)*")
HYPHENATED = re.compile(r"[a-z]+(?:-[a-z]+)+")


@cache
def source():
    """The syntax tree of each module of the product."""
    paths = [path for name in ("bimcheck", "adapters") for path in (ROOT / name).rglob("*.py")]
    return [ast.parse(path.read_text(encoding="utf-8")) for path in paths]


def assigned(nodes):
    """By name, the expressions that these nodes assign to it."""
    values = {}
    for node in nodes:
        if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            for target in getattr(node, "targets", None) or [node.target]:
                values.setdefault(ast.unparse(target), []).append(node.value)
    return values


def texts(node, names):
    """The texts that an expression can stand for."""
    if isinstance(node, ast.Constant):
        return {node.value}
    if isinstance(node, ast.IfExp):
        return texts(node.body, names) | texts(node.orelse, names)
    name = getattr(node, "id", None) or getattr(node, "attr", None)
    others = {key: values for key, values in names.items() if key != name}
    return {text for value in names.get(name, []) for text in texts(value, others)}


def code_arguments(nodes):
    """The expressions that give findings and open items their codes."""
    for node in nodes:
        if isinstance(node, ast.Call):
            name = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
            if name in MAKERS:
                yield from node.args[:1]
                yield from (each.value for each in node.keywords if each.arg == MAKERS[name])


def codes_in(trees):
    """The codes in some modules: written in place, in a variable, or in any module's constant."""
    constants = assigned(node for tree in trees for node in tree.body)
    found = set()
    for tree in trees:
        nodes = list(ast.walk(tree))
        names = constants | assigned(nodes)
        for argument in code_arguments(nodes):
            found |= texts(argument, names)
    return {code for code in found if isinstance(code, str) and WORD.fullmatch(code)}


def entries():
    """Each code of the page, with the text of its entry."""
    return re.findall(r"^### `(.+?)`\n(.*?)(?=^#|\Z)", page("findings"), re.M | re.S)


def test_codes_are_found_however_they_are_written():
    modules = [
        'HELD = "held"\nKIND: str = "an-item"',
        'Finding("plain", m)\nsubject.note(HELD, m)\nOpenItem(kind=other.KIND)',
        'def f():\n    code = "one" if x else "two"\n    doubt(code, m)\n    g("no-code")',
    ]
    assert codes_in(list(map(ast.parse, modules))) == {"held", "an-item", "plain", "one", "two"}


def test_the_page_has_each_code_of_the_source_once_and_no_other():
    assert sorted(code for code, _ in entries()) == sorted(codes_in(source()))


def test_each_entry_gives_a_status_and_how_to_resolve_it():
    for code, text in entries():
        assert "**Status:**" in text and "**How to resolve:**" in text, code


def test_no_page_names_a_code_that_the_source_lacks():
    known = {
        word
        for tree in source()
        for node in ast.walk(tree)
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        for word in HYPHENATED.findall(node.value)
    }
    # Tools, units and the names in examples.
    known |= {"lint-imports", "ft-kips"}
    for path in DOCS.glob("*.md"):
        named = set(filter(HYPHENATED.fullmatch, re.findall(r"`([^`]+)`", prose(path.stem))))
        in_examples = set(HYPHENATED.findall("".join(page(path.stem).split("```")[1::2])))
        assert named - known - in_examples == set(), path.name
