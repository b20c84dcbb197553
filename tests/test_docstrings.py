"""The reference lists all that is exported, and each of its docstrings is complete.

The examples themselves are run by `--doctest-modules`.
"""

import dataclasses
import inspect
import pkgutil
import re

import pytest
import yaml

import solver
import widgets
from tests.real_data import ROOT

ENTRY = re.compile(r"^::: (\S+)\n((?: {4}.*\n)*)", re.MULTILINE)
CANNOT_FAIL = {"widgets.Dashboard.close", "solver.Network.to_networkx"}


def listed_names():
    for name, settings in ENTRY.findall((ROOT / "docs" / "reference.md").read_text("utf-8")):
        yield name
        if settings:
            yield from (f"{name}.{m}" for m in yaml.safe_load(settings)["options"]["members"])


def sections(thing):
    """The text under each numpydoc heading."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.MULTILINE)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def explained(section):
    """The names in a section that have an explanation under them."""
    entries = re.findall(r"^(\S[^:\n]*?)(?: :.*)?\n {4}\S", section, re.MULTILINE)
    return {name.lstrip("*") for entry in entries for name in entry.split(", ")}


def gaps(thing, can_fail=True):
    """What the docstring of a function or a class lacks."""
    found = sections(thing)
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return set()
    if dataclasses.is_dataclass(thing):  # Users are given these, and do not call them.
        fields = {field.name for field in dataclasses.fields(thing) if field.name[0] != "_"}
        return fields - explained(found.get("Attributes", ""))
    signature = inspect.signature(thing.__init__ if inspect.isclass(thing) else thing)
    lacking = (set(signature.parameters) - {"self"}) ^ explained(found.get("Parameters", ""))
    if signature.return_annotation not in (None, "None") and not explained(
        found.get("Returns", "")
    ):
        lacking.add("Returns")
    if can_fail and not explained(found.get("Raises", "")):
        lacking.add("Raises")
    if ">>> " not in found.get("Examples", ""):
        lacking.add("Examples")
    return lacking


EXPORTED = {f"{p.__name__}.{name}" for p in (solver, widgets) for name in p.__all__}


def test_the_reference_lists_all_that_is_exported():
    assert set(listed_names()) >= EXPORTED


@pytest.mark.parametrize("name", list(listed_names()))
def test_a_public_docstring_is_complete(name):
    thing = pkgutil.resolve_name(name)
    assert thing.__doc__
    if callable(thing):
        assert not gaps(thing, name not in CANNOT_FAIL)
    if name in EXPORTED:
        assert ">>> " in sections(thing)["Examples"]


def test_gaps_are_found():
    def halve(number, times) -> float:
        """Half of a number.

        Parameters
        ----------
        number : float
            What to halve.
        times : int
        rounded : bool
            No longer an argument.
        """

    assert gaps(halve) == {"times", "rounded", "Returns", "Raises", "Examples"}
