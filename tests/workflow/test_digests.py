"""A shard's digest sees every edit that could change a number, and none to the wording."""

import ast
import os
import re
import subprocess
import sys

import pytest

from catastrophes import digests, files
from runner import copy_checkout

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


PATHS = """
from catastrophes.config.loading import load_config
from catastrophes.run.pipeline import Pipeline

fits = {"birds": {"counts": "config/simulated_birds.csv"}}
config = load_config(["config/config.yaml"], {"figures": ["figure1"], "fits": fits})
print({order.stage: order.path for order in Pipeline(config).requests.orders.values()})
"""


def test_an_edit_renames_the_shards_that_it_could_change_and_no_others(tmp_path):
    checkout = copy_checkout(tmp_path / "checkout")

    def paths():
        env = os.environ | {"PYTHONPATH": str(checkout / "scripts")}
        printed = subprocess.check_output([sys.executable, "-c", PATHS], cwd=checkout, env=env)
        return ast.literal_eval(printed.decode())

    before = paths()
    for modules, stages in {
        "report/words.py fits/text/flags.py fits/clock.py report/theme.py files.py": set(),
        "dag/shards.py": {"simulate"},
        "simulation/equations/kernels/flow.py": {"simulate"},
        "inference/forecast/kernels/futures.py": {"answer"},
        "inference/priors.py": {"fit", "answer"},
        "native/compiler.py": {"simulate", "fit", "answer"},
    }.items():
        for module in modules.split():
            with (checkout / "scripts/catastrophes" / module).open("a") as source:
                source.write("EDITED = 1\n")
        after = paths()
        assert {stage for stage in after if after[stage] != before[stage]} == stages, modules
        before = after
