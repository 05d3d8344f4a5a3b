"""The worked example prints what the manual shows."""

import doctest

from runner import ROOT


def test_the_worked_example():
    failed, attempted = doctest.testfile(str(ROOT / "docs/equations.md"), module_relative=False)
    assert attempted
    assert not failed
