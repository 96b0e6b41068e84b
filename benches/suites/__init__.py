"""Each module here is a suite, with a function `run(session)` that prints its tables."""

from importlib import import_module
from pkgutil import iter_modules

SUITES = {
    module.name: import_module(f"{__name__}.{module.name}").run
    for module in iter_modules(__path__)
}
