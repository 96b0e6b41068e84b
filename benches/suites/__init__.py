"""Each suite is a module with a function `run(session)` that prints its tables."""

from . import accuracy, generated, growth, public

SUITES = {
    "families": generated.run,
    "public": public.run,
    "accuracy": accuracy.run,
    "growth": growth.run,
}
