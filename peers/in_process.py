"""Runs a peer that is a Python library, in a process of its own so that its threads end with it.

Usage: in_process.py PEER SETTING FILE LIMIT. Prints the seconds and the objective of an optimum.
"""

import signal
import sys
import time

import highspy
import numpy as np

# For each of HiGHS's methods, its options "solver" and "simplex_strategy".
HIGHS_METHODS = {
    "primal": ("simplex", 4),
    "dual": ("simplex", 1),
    "ipx": ("ipx", 1),
    "hipo": ("hipo", 1),
}


def solve_with_highs(highs: highspy.Highs, setting: list[str], limit: float) -> None:
    solver, strategy = HIGHS_METHODS[setting[0]]
    options: dict[str, str | int] = {
        "solver": solver,
        "simplex_strategy": strategy,
        "presolve": "on" if "presolve" in setting else "off",
        "run_crossover": "on" if "crossover" in setting else "off",
        "threads": 1 if "serial" in setting else 0,
    }
    if any(highs.setOptionValue(*pair) != highspy.HighsStatus.kOk for pair in options.items()):
        return
    signal.setitimer(signal.ITIMER_REAL, limit)
    start = time.perf_counter()
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        print("optimum:", time.perf_counter() - start, highs.getObjectiveValue())


def solve_dense(lp: highspy.HighsLp, peer: str, form: str, limit: float) -> None:
    """Making the matrix dense counts as reading. A first, small solve loads the libraries."""
    import scipy.sparse as sp
    from dense import SOLVERS, Problem

    matrix, sense = lp.a_matrix_, -1 if lp.sense_ == highspy.ObjSense.kMaximize else 1
    a = sp.csc_matrix((matrix.value_, matrix.index_, matrix.start_), (lp.num_row_, lp.num_col_))
    limits = map(np.array, (lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_))
    problem = Problem(sense * np.array(lp.col_cost_), a.toarray(), *limits)
    one, none = np.ones(2), np.full(2, np.inf)
    SOLVERS[peer, form](Problem(-one, 1 + np.eye(2), -none, one, 0 * one, none))
    signal.setitimer(signal.ITIMER_REAL, limit)
    start = time.perf_counter()
    objective = sense * SOLVERS[peer, form](problem) + lp.offset_
    if np.isfinite(objective):
        print("optimum:", time.perf_counter() - start, objective)


def main(peer: str, setting: str, path: str, limit: str) -> None:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    # By default it drops entries below 1e-9, and the peers would solve another problem.
    highs.setOptionValue("small_matrix_value", 1e-12)
    highs.readModel(path)
    if peer == "highs":
        solve_with_highs(highs, setting.split("+"), float(limit))
    else:
        solve_dense(highs.getLp(), peer, setting.split("+")[0], float(limit))


if __name__ == "__main__":
    main(*sys.argv[1:])
