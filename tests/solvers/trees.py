"""SCIP solves the programs of sr2minlp to the error that symreg's exact search finds."""

import csv
import math
from pathlib import Path

import pyscipopt
from harness import run_trials, tool

VARIANTS = [f"{form}-{rows}" for form in ("imp", "coz") for rows in "frsn"]


def least_error(output):
    return min(float(row["rmse"]) for row in csv.DictReader(output.splitlines()))


def trial(rng):
    rows = [(rng.uniform(0.5, 2), rng.uniform(-1, 2)) for _ in range(4)]
    law = rng.choice([lambda a, b: a * (b + 1), lambda a, b: b / a, lambda a, b: math.sqrt(a) - b])
    Path("t.csv").write_text(
        "a,b,y\n" + "".join(f"{a},{b},{law(a, b) + rng.gauss(0, 0.2)}\n" for a, b in rows)
    )
    variant, kind = rng.choice(VARIANTS), rng.choice(["nl", "pip"])
    function = rng.choice(["sqrt", "exp", "log"]) if kind == "nl" else "sqrt"
    # Where the program's space is wider or narrower than symreg's, constants are left out or kept to one.
    shape = rng.choice(
        [
            [f"--ops=add,sub,mul,div,{function}", "--depth=2", "--no-constants"],
            [f"--ops=add,sub,mul,{function}", "--depth=1"],
            ["--ops=add,sub,mul,div", "--depth=1", "--integer-constants"],
            [f"--ops=add,mul,{function}", "--depth=2", "--max-size=5"],
        ][: 4 if variant[-1] in "fr" else 1]
    )
    space = [*shape, "--constants=2", "--values=8", "t.csv"]
    options = [f"--variant={variant}", *rng.choice([[], ["--implications"]]), *space]
    tool("sr2minlp", f"--format={kind}", "-o", f"t.{kind}", *options)
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(f"t.{kind}")
    solver.setParam("limits/absgap", 1e-6)
    solver.optimize()
    solver.writeBestSol("t.sol")
    found = least_error(tool("sr2minlp", "--solution=t.sol", *options))
    exact = tool("symreg", "--method=exact", *space)
    assert "optimal" in exact, exact
    assert abs(found - math.sqrt(max(solver.getObjVal(), 0))) < 1e-3, f"{options}: misread as {found}"
    assert abs(found - least_error(exact)) < 1e-3, f"{options}: SCIP has {found}, and exact\n{exact}"
    yield variant


if __name__ == "__main__":
    run_trials(trial)
