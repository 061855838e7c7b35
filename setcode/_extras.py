"""Import what an optional extra provides, or say how to install it."""

import importlib
from types import ModuleType

from setcode.errors import SetcodeError


class MissingExtraError(SetcodeError, ImportError):
    """A feature needs a package that is not installed."""


def require(module: str, extra: str = "pool") -> ModuleType:
    """The module, which setcode's `extra` installs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module}, from setcode's {extra} extra. Install it with "
            f'pip install ".[{extra}]" in a checkout of setcode, or with '
            f'pip install "setcode[{extra}] @ git+<URL of the repository>"',
            name=module,
        ) from error
