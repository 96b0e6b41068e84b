"""Generated from src/model/options/definitions.rs by `make headers`."""

from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    """The options of any solve. None stands for the default."""

    iteration_limit: int | None
    method: Literal["auto", "primal"] | None
    feasibility_tolerance: float | None
    optimality_tolerance: float | None
    rank_tolerance: float | None
    crash_tolerance: float | None
    infinite_bound: float | None
    infinite_step: float | None
    feasibility_iteration_limit: int | None
    optimality_iteration_limit: int | None
    time_limit: float | None
    check_frequency: int | None
    expand_frequency: int | None
    minimum_sum_of_infeasibilities: bool | None
    maximum_degrees_of_freedom: int | None
    print_level: int | None
    convexity_tolerance: float | None
