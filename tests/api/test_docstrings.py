"""`help()` is enough: every public name has a numpydoc docstring, with an example that runs."""

import doctest
import inspect
import re

import pytest

import catastrophes as c


def public():
    """Each name of the package, and each method and property of its classes."""
    for name in c.__all__:
        yield name, (item := getattr(c, name))
        for key, member in vars(item).items() if inspect.isclass(item) else ():
            if not key.startswith("_") and (callable(member) or hasattr(member, "__get__")):
                yield f"{name}.{key}", getattr(item, key)


PUBLIC = dict(public())


def sections(item):
    _, *parts = re.split(r"^(\w[\w ]*)\n-+\n", inspect.getdoc(item) or "", flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def described(section):
    """The names that have a type, and then an indented description."""
    entries = re.findall(r"^(\S.*?) : \S.*\n +\S", section, re.MULTILINE)
    return {name.strip(" *") for entry in entries for name in entry.split(",")}


@pytest.mark.parametrize("name", PUBLIC)
def test_parameters_and_result_are_described(name):
    item, found = PUBLIC[name], sections(PUBLIC[name])
    if inspect.isclass(item) and "Attributes" in found and "Parameters" not in found:
        assert described(found["Attributes"])  # a result, which users do not construct
        return
    parameters = inspect.signature(item).parameters if callable(item) else {}
    documented = described(found.get("Parameters", "") + found.get("Other Parameters", ""))
    takes_any = any(p.kind == p.VAR_KEYWORD for p in parameters.values())
    named = {key for key, p in parameters.items() if p.kind != p.VAR_KEYWORD} - {"self"}
    assert named - documented == set()
    assert takes_any or documented - named == set()
    assert inspect.isclass(item) or "Returns" in found


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_gives_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = sections(PUBLIC[name])["Examples"]
    example, report = doctest.DocTestParser().get_doctest(text, {}, name, None, 0), []
    assert any(line.want for line in example.examples), "it shows no result"
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert runner.run(example, out=report.append).failed == 0, "".join(report)
