"""measure.py SEARCHER FOLDER OPERATORS LIMIT THREADS: a row for each law in a folder that laws.py made.

Both searchers fit the training rows, and choose from their fronts by the validation rows. A law is recovered
if the formula is within 5% of it on fresh rows, and within 1e-8 once its decimals are fitted to those.
"""

from __future__ import annotations

import csv
import random
import re
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from formulas.laws import draw_rows, read_laws
from numpy.typing import NDArray
from scipy.optimize import least_squares

Array = NDArray[np.float64]
DECIMAL = re.compile(r"(?<![\w.])(\d+\.\d*(e[-+]?\d+)?|\d+e[-+]?\d+)")
FUNCTIONS = {name: getattr(np, name) for name in ("sqrt", "exp", "log", "sin", "cos", "pi")}


def misfit_of(formula: str, rows: Array) -> tuple[Callable[[Array], Array], int]:
    """The scaled errors as a function of a factor on each decimal, and the number of decimals."""
    count = iter(range(len(formula)))
    code = compile(
        DECIMAL.sub(lambda m: f"({m[0]}*c[{next(count)}])", formula).replace("^", "**"), "f", "eval"
    )
    names = FUNCTIONS | {f"x{j + 1}": column for j, column in enumerate(rows.T[:-1])}

    def misfit(factors: Array) -> Array:
        errors = (eval(code, names | {"c": factors}) - rows[:, -1]) / np.linalg.norm(rows[:, -1])
        return np.asarray(np.clip(np.nan_to_num(np.real(errors), nan=1e3), -1e3, 1e3))

    return misfit, next(count)


def error_of(formula: str, rows: Array) -> float:
    misfit, count = misfit_of(formula, rows)
    return float(np.linalg.norm(misfit(np.ones(count))))


def is_recovered(formula: str, rows: Array) -> bool:
    misfit, count = misfit_of(formula, rows)
    if not count or error_of(formula, rows) > 0.05:
        return error_of(formula, rows) < 1e-8
    fit = least_squares(
        misfit, np.ones(count), method="lm", ftol=1e-14, xtol=1e-14, gtol=1e-14, max_nfev=60 * count
    )
    return bool(np.linalg.norm(fit.fun) < 1e-8)


def symreg(stem: str, operators: str, limit: int, threads: int) -> str:
    options = [
        f"--ops={operators}",
        f"--time-limit={limit}",
        f"--threads={threads}",
        f"--validate={stem}-validate.csv",
    ]
    output = subprocess.check_output(["symreg", *options, f"{stem}-train.csv"], text=True)
    return next(csv.DictReader(output.splitlines()))["formula"]


def operon(stem: str, operators: str, limit: int, threads: int) -> str:
    from pyoperon.sklearn import SymbolicRegressor

    train, validate = (
        np.loadtxt(f"{stem}-{use}.csv", delimiter=",", skiprows=1) for use in ("train", "validate")
    )
    searcher = SymbolicRegressor(
        allowed_symbols=f"{operators},square,constant,variable",
        objectives=["r2", "length"],
        optimizer_iterations=5,
        max_length=30,
        generations=10**6,
        max_evaluations=10**12,
        epsilon=1e-9,
        max_time=limit,
        n_threads=threads,
        random_state=1,
    )
    searcher.fit(train[:, :-1], train[:, -1])
    front = [
        searcher.get_model_string(entry["tree"], 15).replace("X", "x") for entry in searcher.pareto_front_
    ]
    return str(min(front, key=lambda formula: error_of(formula, validate)))


def main() -> None:
    search, folder = {"symreg": symreg, "operon": operon}[sys.argv[1]], Path(sys.argv[2])
    np.seterr(all="ignore")
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["law", "recovered", "test_error", "seconds", "formula"])
    for law in read_laws(folder / "formulas.tsv"):
        start = time.perf_counter()
        formula = search(str(folder / law["id"]), sys.argv[3], int(sys.argv[4]), int(sys.argv[5]))
        seconds, fresh = time.perf_counter() - start, np.array(draw_rows(law, 300, random.Random(0)))
        table.writerow(
            [law["id"], int(is_recovered(formula, fresh)), error_of(formula, fresh), seconds, formula]
        )


if __name__ == "__main__":
    main()
