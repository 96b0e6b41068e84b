"""Cold solves of the models in workloads.py, beside the fastest right peer of each cell."""

import workloads
from comparison import compare_models
from session import Session


def run(session: Session) -> None:
    compare_models(session, "Workloads", workloads.make, list(workloads.WORKLOADS))
