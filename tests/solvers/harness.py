"""What the comparisons with real solvers share."""

import argparse
import os
import random
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import highspy
import pyscipopt


def tool(*command: str, stdin: str = "") -> str:
    """The output of a tool, which must succeed."""
    done = subprocess.run(command, input=stdin, capture_output=True, text=True, check=False)
    if done.returncode:
        raise AssertionError(f"{' '.join(command)}: {done.stderr}")
    return done.stdout


def close(a: float, b: float) -> bool:
    return abs(a - b) <= 1e-6 * max(1, abs(a))


def highs(path: str) -> highspy.Highs:
    """HiGHS, having solved a file."""
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    assert solver.readModel(path) != highspy.HighsStatus.kError, f"HiGHS cannot read {path}"
    solver.run()
    return solver


def scip(path: str) -> pyscipopt.Model:
    """SCIP, having solved a file."""
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)  # SCIP 10's can leave an integer fractional.
    solver.readProblem(path)
    solver.optimize()
    return solver


def run_trials(trial: Callable[[random.Random], Iterator[str]]) -> None:
    """Runs each trial in a folder of its own, which is kept if it fails. A trial yields its checks' names."""
    parser = argparse.ArgumentParser(description=sys.modules["__main__"].__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--trials", type=int, default=20)
    options = parser.parse_args()
    checks = 0
    for number in range(options.trials):
        folder = Path(tempfile.mkdtemp(prefix="mop-solvers-"))
        os.chdir(folder)
        try:
            checks += sum(1 for _ in trial(random.Random(f"{options.seed}/{number}")))
        except AssertionError as failure:
            sys.exit(f"trial {number}, in {folder}: {failure}")
        os.chdir(folder.parent)
        shutil.rmtree(folder)
    print(f"{Path(sys.argv[0]).name}: {checks} checks passed")
