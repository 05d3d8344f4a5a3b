"""Read a user's matplotlib style file, and refuse what matplotlib would pass over with a warning.

Planning checks the file, and so does each job that draws: it may have other fonts, and planning
may have no matplotlib.
"""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..checks import InputError


def check(path: str) -> None:
    """As far as this Python can: without matplotlib, only that the file holds `key: value`."""
    if find_spec("matplotlib"):
        read(path)
    else:
        _entries(path)


def read(path: str) -> dict[str, Any]:
    """As rcParams, with `font.family` as the names of installed fonts."""
    import matplotlib as mpl

    settings: Any = mpl.RcParams()
    for key, (line, value) in _entries(path).items():
        if key not in mpl.rcParams:
            raise _mistake(path, line, f"{key!r} is no setting of matplotlib")
        try:
            settings[key] = value
        except (ValueError, TypeError) as error:
            raise _mistake(path, line, str(error).removeprefix("Key ")) from None
        if key == "text.usetex" and settings[key]:
            raise _mistake(path, line, "text.usetex is not supported, as labels are not LaTeX")
        if key in ("font.size", "figure.figsize", "figure.dpi", "savefig.dpi"):
            numbers = settings[key] if key == "figure.figsize" else [settings[key]]
            if not all(number == "figure" or 0 < number < float("inf") for number in numbers):
                raise _mistake(path, line, f"{key} should be above 0, not {value}")
    return {**settings, "font.family": _installed_fonts(path, settings)}


def _entries(path: str) -> dict[str, tuple[int, str]]:
    """For each key, the number of its line and its value as text."""
    try:
        text = Path(path).read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError("style", f"cannot read {Path(path).resolve()}: {error.strerror}") from None
    except UnicodeError:
        raise InputError("style", f"{path} is not text in UTF-8") from None
    entries: dict[str, tuple[int, str]] = {}
    for line, whole in enumerate(text.splitlines(), 1):
        if not (entry := _without_comment(whole).strip()):
            continue
        key, colon, value = (part.strip() for part in entry.partition(":"))
        if not colon:
            raise _mistake(path, line, f"{entry!r} should be `key: value`")
        if key in entries:
            raise _mistake(path, line, f"{key} is given twice")
        is_quoted = value.startswith('"') and value.endswith('"')
        entries[key] = line, value[1:-1] if is_quoted else value
    return entries


def _without_comment(line: str) -> str:
    """A # between double quotes, as in a colour, starts none."""
    for place, character in enumerate(line):
        if character == "#" and line.count('"', 0, place) % 2 == 0:
            return line[:place]
    return line


def _installed_fonts(path: str, settings: Any) -> list[str]:
    """Those of the style's families that are here. A generic one, such as serif, gives its font."""
    import matplotlib as mpl
    from matplotlib import font_manager

    found, wanted = [], []
    installed = {font.name.lower(): font.name for font in font_manager.fontManager.ttflist}
    for family in settings.get("font.family", ["sans-serif"]):
        names = [family]
        if family.lower() in font_manager.font_family_aliases:
            key = "font.sans-serif" if "sans" in family.lower() else f"font.{family.lower()}"
            names = (dict(mpl.rcParamsDefault) | dict(settings))[key]
        wanted += names
        found += [installed[name.lower()] for name in names if name.lower() in installed][:1]
    if not found:
        raise InputError(
            "style",
            f"{path}: matplotlib finds no font named {' or '.join(wanted)}. If you have just "
            f"installed it, delete the list of fonts in {mpl.get_cachedir()}",
        )
    return found


def _mistake(path: str, line: int, cause: str) -> InputError:
    return InputError("style", f"{path}, line {line}: {cause}")
