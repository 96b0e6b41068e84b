"""Generated from src/model/options/definitions.rs by `make headers`."""

from typing import Literal, TypedDict


class Options(TypedDict, total=False):
    """The options of any solve. None stands for the default.

    Attributes:
        iteration_limit: The limit for both phases, unless one has its own.
        method: Which methods may be used: `auto`, the default, tries faster ones before the primal
            method, and `primal` runs that alone.
        feasibility_tolerance: The largest absolute violation that counts as feasible. At least
            2^-53; default 1.05e-8.
        optimality_tolerance: The largest absolute error in an element of the gradient's balance at
            an optimum, which includes a multiplier of the wrong sign. At least 2^-53; default
            1.05e-8.
        rank_tolerance: A pivot of the reduced Hessian below this fraction of the largest ends its
            positive definite part. It also sets the numerical rank of a factor. Positive; default
            1.11e-14.
        crash_tolerance: A cold start holds the constraints within `crash_tolerance * (1 + |bound|)`
            of a bound. From 0 to 1; default 0.01.
        infinite_bound: A bound of this magnitude or more is no bound. Positive; default 1e20.
        infinite_step: A longer step means that the problem is unbounded. Positive; the default is
            the larger of `infinite_bound` and 1e20.
        feasibility_iteration_limit: The limit on iterations before a feasible point. The default is
            `max(50, 5(n + rows))`, and 20 times that unless `method` is `primal`.
        optimality_iteration_limit: The limit on all other iterations, with the same default.
        time_limit: A limit on the seconds that elapse, which holds in the setup too. The default is
            none.
        check_frequency: Iterations between tests of the working set's residuals. Positive; default
            50.
        expand_frequency: The length of the first anti-cycling cycle. Positive; default 5; 9999999
            or more turns anti-cycling off.
        minimum_sum_of_infeasibilities: Whether an infeasible problem is solved on to the least sum
            of violations. Default no.
        maximum_degrees_of_freedom: The largest order that the reduced Hessian may reach. Positive;
            the default is no limit.
        print_level: What the report shows: from 1 the final table, from 5 the iterations instead,
            from 10 both, and from 20 every iterate too. Default 0, nothing.
        convexity_tolerance: Negative eigenvalues of `H` down to this fraction of its largest
            element count as none: a convex matrix takes its place, whose elements differ by no
            more. 1e-6 suits data in single precision. Any positive value also settles the
            solution's `is_global`. From 0 to 1; default 0.
    """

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
