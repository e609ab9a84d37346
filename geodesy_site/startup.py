"""Shortening the start of a process."""

import atexit
import gc
import sys
from importlib import import_module, util


def collect_garbage_rarely() -> None:
    """By default, a third of the time of imports and batches goes into looking for cycles."""
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)


def defer_numpy_tools() -> None:
    """Load numpy's Fortran wrapper and test helpers only if they are used.

    SciPy touches every attribute of numpy, and so loads them: a fifth of a large adjustment's time.
    """
    numpy = import_module("numpy")
    for name in ("f2py", "testing"):
        spec = None if f"numpy.{name}" in sys.modules else util.find_spec(f"numpy.{name}")
        if spec and spec.loader:
            spec.loader = util.LazyLoader(spec.loader)
            sys.modules[spec.name] = module = util.module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, name, module)
