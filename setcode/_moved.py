"""Module paths that released pickles name, and that hold no file any more."""

import sys
from types import ModuleType
from typing import Any


def keep_importable(path: str, *members: Any) -> None:
    """Let pickle find these classes and functions at `path`, which stays off its parent package."""
    module = sys.modules[path] = ModuleType(path)
    vars(module).update({member.__name__: member for member in members})
