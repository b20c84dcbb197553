"""A user's function, in a form that a worker can run without the user's files."""

import inspect
import pickle
import sys
import sysconfig
from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from types import ModuleType
from typing import Any

from solver.errors import InputError
from solver.support.naming import name_of


class Portable:
    """Calls `function`, here or wherever it is unpickled."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.__name__, self.function = name_of(function), function

    def __call__(self, *arguments: Any) -> Any:
        return self.function(*arguments)

    def check(self) -> None:
        """Raise `InputError` now if it cannot be sent, and not once the sweep is under way."""
        self.__getstate__()

    def __getstate__(self) -> dict[str, Any]:
        return {"__name__": self.__name__, "sealed": self.sealed}

    @cached_property
    def function(self) -> Callable[..., Any]:
        """A worker opens it on the first call, so that a missing import fails only its rows."""
        return pickle.loads(self.sealed)

    @cached_property
    def sealed(self) -> bytes:
        """The function with its code, unless it comes from an installed package."""
        import cloudpickle

        module = _users_module(self.function)
        if module is not None and module.__name__ in cloudpickle.list_registry_pickle_by_value():
            module = None  # The user has seen to it.
        if module is not None:
            cloudpickle.register_pickle_by_value(module)
        try:
            return cloudpickle.dumps(self.function)
        except Exception as error:  # Whatever it refers to may refuse in its own way.
            raise InputError(
                f"The method {self.__name__} cannot be sent to other processes ({error}). "
                "Give workers=1 to run it in this one."
            ) from error
        finally:
            if module is not None:
                cloudpickle.unregister_pickle_by_value(module)


def _users_module(function: Callable[..., Any]) -> ModuleType | None:
    """The module that defines `function`, if it is a file outside Python's own folders."""
    while isinstance(function, partial):
        function = function.func
    module = inspect.getmodule(function)
    if module is None or not (file := getattr(module, "__file__", None)):
        return None
    installed = (sysconfig.get_path(folder) for folder in ("stdlib", "purelib", "platlib"))
    if sys.modules.get(module.__name__) is module and not any(
        map(Path(file).is_relative_to, installed)
    ):
        return module
    return None
