"""`help()` on every public callable lists its arguments, what comes back, and an example.

pytest runs the examples themselves, as doctests.
"""

import importlib
import inspect
import re

import pytest
from numpydoc.docscrape import NumpyDocString

MODULES = [
    "setcode",
    *(f"setcode.{name}" for name in ("bench", "block", "bounds", "pool", "subsets")),
]


def public_callables():
    """Each by its first name. A method that overrides another shares that one's page."""
    found = {}
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            if not callable(member := getattr(module, name)):
                continue
            found.setdefault(member, f"{module.__name__}.{name}")
            for owner in member.__mro__ if inspect.isclass(member) else ():
                for method in vars(owner) if owner.__module__.startswith("setcode") else ():
                    function = getattr(owner, method, None)
                    is_public = not method.startswith("_") or method == "__call__"
                    if is_public and inspect.isroutine(function) and callable(function):
                        found.setdefault(function, f"{owner.__name__}.{method}")
    return {name: member for member, name in found.items()}


CALLABLES = public_callables()


def signature_of(member):
    try:
        return inspect.signature(member)
    except ValueError:  # an exception that takes what any exception does
        return inspect.Signature()


@pytest.mark.parametrize("name", CALLABLES)
def test_help_is_complete(name):
    member = CALLABLES[name]
    assert inspect.getdoc(member), "no docstring"
    page, signature = NumpyDocString(inspect.getdoc(member)), signature_of(member)
    assert page["Summary"]
    arguments = [
        argument.name
        for argument in signature.parameters.values()
        if argument.name != "self" and not getattr(member, "_is_protocol", False)
    ]
    entries = page["Parameters"]
    listed = [each.lstrip("*") for entry in entries for each in re.split(r",\s*", entry.name)]
    assert sorted(listed) == sorted(arguments)
    assert all(entry.type and entry.desc for entry in entries), "each needs a type and a meaning"
    if not inspect.isclass(member) and signature.return_annotation not in (None, "None"):
        assert page["Returns"] or page["Yields"]
    assert any(line.startswith(">>>") for line in page["Examples"]), "no example"
