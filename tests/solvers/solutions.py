"""Files from mop2lp go through each solver, and back through sol2csv, to the optimum found by enumeration."""

import csv
import itertools
import json
import math
import random
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from harness import close, highs, run_trials, scip, tool

FORMULATIONS = ["hull", "flow", "split", "mc", "dcc", "dlog"]
NAMES = ["end", "2 x", "größe [m]", "inf", "a,b", 'say "k"', "x2", "free", "e1"]
LABELS = ["st", "by drip", "a,b", "7"]

# A leaf's value, or (variable, the greatest value that goes left, left, right). Variable 3 is a category.
Tree = float | tuple[int, float, "Tree", "Tree"]


def predict(trees: list[Tree], point: tuple[float, ...]) -> float:
    total = 0.0
    for node in trees:
        while isinstance(node, tuple):
            variable, cut, left, right = node
            node = left if (point[3] == cut if variable == 3 else point[variable] <= cut) else right
        total += node
    return total


@dataclass
class Case:
    """Two reals, an integer and a category; a forest to optimise, one to keep down, and a budget."""

    names: list[str]
    ends: list[list[float]]  # by variable: its bounds, with its thresholds between them
    gain: list[Tree]
    risk: list[Tree]
    prices: list[float]
    budget: float
    sign: int
    linked: bool

    def objective(self, point: tuple[float, ...]) -> float:
        margin = predict(self.gain, point) + 0.25
        return 1 / (1 + math.exp(-margin)) if self.linked else margin - 0.125 * point[2]

    def allows(self, point: tuple[float, ...]) -> bool:
        spent = sum(price * value for price, value in zip(self.prices, point, strict=False))
        within = all(ends[0] <= value <= ends[-1] for ends, value in zip(self.ends, point, strict=True))
        return within and spent <= self.budget + 1e-12 and predict(self.risk, point) <= 0.50005

    def optimum(self) -> float | None:
        least = [[ends[0], *(math.nextafter(cut, math.inf) for cut in ends[1:-1])] for ends in self.ends[:2]]
        points = itertools.product(*least, range(-2, 5), range(len(LABELS)))
        best = max((self.sign * self.objective(p) for p in points if self.allows(p)), default=None)
        return None if best is None else self.sign * best

    def nodes(self, node: Tree) -> Iterator[str]:
        if not isinstance(node, tuple):
            yield f"leaf {node}"
            return
        variable, cut, left, right = node
        test = json.dumps(LABELS[int(cut)]) if variable == 3 else f"<={cut}"
        yield f"split {json.dumps(self.names[variable])} {test}"
        yield from (*self.nodes(left), *self.nodes(right))

    def text(self) -> str:
        names = [json.dumps(name) for name in self.names]
        lines = [f"var {names[v]} real >= {self.ends[v][0]} <= {self.ends[v][-1]}" for v in (0, 1)]
        lines += [f"var {names[2]} integer >= -2.5 <= 4.5"]
        lines += [f"var {names[3]} category : {' '.join(map(json.dumps, LABELS))}"]
        lines += [f"output gain {'link logistic' * self.linked} + 0.25", "output risk"]
        lines += [
            f"{'maximize' if self.sign > 0 else 'minimize'} gain" + f" - 0.125 {names[2]}" * (not self.linked)
        ]
        spend = " + ".join(
            f"{price} {name}" for price, name in zip(self.prices, names, strict=False) if price
        )
        lines += [f"constraint budget : {spend} <= {self.budget}", "constraint safe : risk <= 0.50005"]
        for output, trees in (("gain", self.gain), ("risk", self.risk)):
            for tree in trees:
                lines += [f"tree {output}", *self.nodes(tree)]
        return "\n".join(["mop 1", *lines, "end\n"])


def random_case(rng: random.Random) -> Case:
    scales = [10 ** rng.uniform(-1, 4) for _ in range(2)]
    ends = [[scale * (k - 1.5 + rng.random() / 2) for k in range(6)] for scale in scales]
    ends += [[-2, -1, 0.5, 2, 4], [0, 0, 1, 2, 3, 3]]

    def grow(depth: int) -> Tree:
        if not depth:
            return round(rng.gauss(0, 1), 4)
        variable = rng.randrange(4)
        return variable, rng.choice(ends[variable][1:-1]), grow(depth - 1), grow(depth - 1)

    prices = [1 / scales[0], rng.choice([0, 2 / scales[1]]), 0.5]
    gain, risk = [grow(3) for _ in range(4)], [grow(2) for _ in range(2)]
    budget, sign = rng.uniform(-3, 4), rng.choice([-1, 1])
    return Case(rng.sample(NAMES, 4), ends, gain, risk, prices, budget, sign, rng.random() < 0.5)


def solutions(path: str) -> Iterator[str]:
    """Solves the file with each solver, and yields the files that they save."""
    solver = highs(path)
    for style in range(5):
        solver.writeSolution(f"highs{style}.sol", style)
        yield f"highs{style}.sol"
    problem = scip(path)
    if problem.getNSols():
        problem.writeBestSol("scip.sol")
        yield "scip.sol"
    tool("cbc", path, "solve", "solution", "cbc.sol")
    tool("glpsol", "--lp" if path.endswith(".lp") else "--freemps", path, "-o", "glpk.sol", "-w", "raw.sol")
    yield from ("cbc.sol", "glpk.sol", "raw.sol")
    if path.endswith(".mps"):
        with open("lp_solve.sol", "w") as saved:
            subprocess.run(["lp_solve", "-S3", "-fmps", path], stdout=saved, check=False)
        yield "lp_solve.sol"


def check(case: Case, optimum: float | None, solution: str) -> None:
    done = subprocess.run(["sol2csv", "m.mop", solution], capture_output=True, text=True, check=False)
    if optimum is None:
        assert done.returncode == 3, f"{solution}: status {done.returncode} for an infeasible model"
        return
    assert not done.returncode and not done.stderr, done.stderr
    (row,) = csv.DictReader(done.stdout.splitlines())
    point = (*(float(row[name]) for name in case.names[:3]), LABELS.index(row[case.names[3]]))
    assert case.allows(point) and point[2] == round(point[2]), f"{solution}: {point} is infeasible"
    for found in (float(row["_objective"]), case.objective(point)):
        assert close(optimum, found), f"{solution}: {found}, and the optimum is {optimum}"


def trial(rng: random.Random) -> Iterator[str]:
    case = random_case(rng)
    optimum = case.optimum()
    Path("m.mop").write_text(case.text())
    for formulation in FORMULATIONS:
        path = f"{formulation}.{rng.choice(['mps', 'lp'])}"
        tool("mop2lp", "--formulation", formulation, "-o", path, "m.mop")
        for solution in solutions(path):
            check(case, optimum, solution)
            yield solution


if __name__ == "__main__":
    run_trials(trial)
