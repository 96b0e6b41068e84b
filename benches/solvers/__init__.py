"""The solvers that the benchmark can enter."""

from functools import partial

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
        Entrant("PIQP-sparse", partial(wrapped.piqp, sparse=True), is_aside=True),
        Entrant("HiGHS-presolve", partial(wrapped.highs, presolve="on"), is_aside=True),
        Entrant("eiquadprog", native.eiquadprog, is_aside=True),
    )
}
