"""Cold solves of the models in models.py, beside the fastest right peer of each cell."""

import models
from comparison import compare_models
from session import Session


def run(session: Session) -> None:
    compare_models(session, "Models", models.make, list(models.MODELS))
