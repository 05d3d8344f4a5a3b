"""A shard's digest sees every edit that could change a number, and none to the wording."""

import ast
import re

import pytest

from catastrophes import digests, files

WORKERS = ("simulation.run", "fits.shards", "fits.answer_shards")
SOURCE = '''"""A module."""

SCALE = 2  # a comment
"""What it is."""

TEXT = join(
    """an argument # that is no comment"""
)


def scaled(x):
    """Twice x, # and "more"."""
    if x < 0:
        raise ValueError(
            f"{x} is negative"
        )
    return SCALE * x
'''


@pytest.mark.parametrize(
    ("old", "new", "matters"),
    [
        ("A module.", "Another\n\nmodule.", False),
        ("# a comment", '\n# it\'s "another"', False),
        ("What it is.", "", False),
        ('    """Twice x, # and "more"."""\n', "", False),
        ("is negative", "is below 0", False),
        ("SCALE = 2", "SCALE = 3", True),
        ("an argument", "another", True),
        ("no comment", "still none", True),
        ("ValueError", "KeyError", True),
        ("    return", "        return", True),
    ],
)
def test_only_wording_is_left_out(old, new, matters):
    assert old in SOURCE
    same = digests.without_wording(SOURCE.replace(old, new)) == digests.without_wording(SOURCE)
    assert same != matters


class WithoutWording(ast.NodeTransformer):
    """The same by Python's own parser."""

    def visit_Expr(self, node):
        return None if isinstance(node.value, ast.Constant) else node

    def visit_Raise(self, node):
        return ast.Raise(ast.Name(ast.unparse(node).partition("(")[0]))


def test_all_the_librarys_code_survives():
    for path in files.PACKAGE.rglob("*.py"):
        source = path.read_text()
        bare = digests.without_wording(source)
        # A class or a function that was only its docstring needs a body again.
        bare = re.sub(r"^( *)(class|def) .*:$(?!\n\1 )", r"\g<0> ...", bare, flags=re.MULTILINE)
        trees = [WithoutWording().visit(ast.parse(text)) for text in (bare, source)]
        assert ast.dump(trees[0]) == ast.dump(trees[1]), path


def test_shards_depend_on_the_models_and_on_no_text_or_figure():
    for worker in WORKERS:
        sources = digests.sources_of(worker)
        assert "models.py" in sources or worker != "simulation.run"
        assert not [name for name in sources if name.startswith(("fits/text", "report/theme"))]
        assert "report/words.py" not in sources
