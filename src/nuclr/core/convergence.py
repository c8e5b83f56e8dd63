"""Running ADMM until the certificate holds, asking for the certificate as seldom as possible."""

from math import log

from nuclr.core.admm import Admm
from nuclr.core.certificate import Certificate
from nuclr.core.problem import Problem
from nuclr.core.progress import Pace
from nuclr.core.solution import Iteration

_USUAL_GAP_PER_RESIDUAL = 2.0
_USUAL_RATE = 0.78  # of the residual, per iteration
_CERTIFICATE_COST = 3  # in iterations
_LONGEST_UNCHECKED = 25
_LONGEST_IN_SINGLE = 100


def suits_single_precision(problem: Problem, tol: float) -> bool:
    """Say whether single precision can reach the tolerance, and saves time worth having."""
    return tol >= 2e-5 and problem.shape[0] * problem.shape[1] >= 20_000


def iterations_between(residual: float, target: float) -> float:
    """Guess how many iterations bring the residual down to the target."""
    return log(target / max(residual, target)) / log(_USUAL_RATE)


def converge(
    solver: Admm, *, tol: float, max_iter: int, pace: Pace
) -> tuple[Certificate, list[Iteration]]:
    """Iterate at a penalty below `penalty_max` until the gap is within `tol`."""
    history: list[Iteration] = []
    target = tol / _USUAL_GAP_PER_RESIDUAL
    checked, last_gap = 0, float("inf")
    while True:
        residual, iteration = solver.iterate(), len(history) + 1
        pace.tick(iterations_between(residual, target) + _CERTIFICATE_COST)
        overdue = iteration - checked >= _LONGEST_UNCHECKED * (1 if checked else 3)
        if residual > target and not overdue and iteration < max_iter:
            history.append(Iteration(iteration, residual))
            continue
        found = solver.certify()
        history.append(Iteration(iteration, residual, found.objective, found.gap))
        # Just below `penalty_max` the null model is within the tolerance, but is not the answer.
        if (found.gap <= tol and solver.rank > 0) or iteration >= max_iter:
            return found, history
        stalled = found.gap > 0.9 * last_gap or iteration >= _LONGEST_IN_SINGLE
        if stalled and solver.single_precision:
            solver.use_double_precision()
        # The gap falls in step with the residual.
        target = 0.7 * residual * tol / max(found.gap, tol)
        checked, last_gap = iteration, found.gap
