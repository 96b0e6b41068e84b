"""The solvers that the benchmark can enter."""

from race import Entrant

from . import native, wrapped

# The likeliest winners come first, because a right answer shortens the later peers' time limit.
PEERS = {
    entrant.name.lower(): entrant
    for entrant in (
        Entrant("DAQP", native.daqp),
        Entrant("PIQP", wrapped.piqp),
        Entrant("ProxQP", wrapped.proxqp),
        Entrant("qpOASES", native.qpoases),
        Entrant("HiGHS", wrapped.highs),
        Entrant("quadprog", wrapped.quadprog),
    )
}
