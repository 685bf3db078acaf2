"""lp2mop reads the files that SCIP and HiGHS write: its model has SCIP's optimum, by enumeration."""

import itertools
import math
import random
import shlex
from collections.abc import Iterator

import pyscipopt
from harness import close, highs, run_trials, scip, tool


def random_problem(rng: random.Random, degree: int, binary: bool) -> pyscipopt.Model:
    problem = pyscipopt.Model()
    problem.hideOutput()
    lows = [0 if binary else rng.randint(-2, 1) for _ in range(4)]
    x = [
        problem.addVar(f"x{i + 1}", "B" if binary else "I", low, 1 if binary else low + rng.randint(0, 3))
        for i, low in enumerate(lows)
    ]
    for _ in range(3):
        terms = [
            (rng.choice([-3, -2, -1, 1, 4]), rng.choices(range(4), k=rng.randint(1, degree)))
            for _ in range(4)
        ]
        body = pyscipopt.quicksum(c * math.prod(x[i] for i in term) for c, term in terms)
        reached = sum(c * math.prod(lows[i] for i in term) for c, term in terms)
        low, high = reached - rng.randint(0, 3), reached + rng.randint(0, 3)
        problem.addCons(rng.choice([body <= high, body >= low, (body <= high) >= low, body == reached]))
    objective = pyscipopt.quicksum(rng.choice([-5, -2, 1, 3]) * variable for variable in x)
    if binary:  # OPB has neither a constant nor a maximum.
        problem.setObjective(objective)
    else:
        problem.setObjective(objective + 7, rng.choice(["minimize", "maximize"]))
    return problem


def value(words: list[str], point: dict[str, int]) -> float:
    """A polynomial of MOP."""
    terms = [1.0]
    for word in words:
        name, _, power = word.partition("^")
        if word in "+-":
            terms.append(float(word + "1"))
        else:
            terms[-1] *= point[name] ** int(power or 1) if name in point else float(word)
    return sum(terms[words[0] == "-" :])


def limits(words: list[str]) -> tuple[list[str], float, float]:
    """The words before a statement's limits, and those."""
    stated = {word: float(words[i + 1]) for i, word in enumerate(words) if word in ("=", ">=", "<=")}
    body = list(itertools.takewhile(lambda word: word not in stated, words))
    return body, stated.get("=", stated.get(">=", -math.inf)), stated.get("=", stated.get("<=", math.inf))


def enumerated_optimum(model: str) -> float:
    statements = [shlex.split(line) for line in model.replace("\n    ", " ").splitlines()]
    variables = {words[1]: limits(words)[1:] for words in statements if words[0] == "var"}
    assert all(words[2] == "integer" for words in statements if words[0] == "var"), "a variable is real"
    rows = [limits(words[3:]) for words in statements if words[0] == "constraint"]
    sense, *objective = next(words for words in statements if words[0] in ("minimize", "maximize"))
    ranges = [range(int(low), int(high) + 1) for low, high in variables.values()]
    points = [dict(zip(variables, values, strict=True)) for values in itertools.product(*ranges)]
    feasible = [p for p in points if all(low <= value(body, p) <= high for body, low, high in rows)]
    return (max if sense == "maximize" else min)(value(objective, point) for point in feasible)


def agrees(path: str) -> str:
    expected, found = scip(path).getObjVal(), enumerated_optimum(tool("lp2mop", path))
    assert close(expected, found), f"{path}: SCIP finds {expected}, and the model has {found}"
    return path


def trial(rng: random.Random) -> Iterator[str]:
    for degree, suffixes in ((1, ["lp", "mps"]), (2, ["lp", "mps"]), (4, ["pip"])):
        problem = random_problem(rng, degree, binary=False)
        for suffix in suffixes:
            problem.writeProblem(f"scip{degree}.{suffix}", verbose=False)
            yield agrees(f"scip{degree}.{suffix}")
    for suffix in ("lp", "mps"):
        highs("scip1.mps").writeModel(f"highs.{suffix}")
        yield agrees(f"highs.{suffix}")
    random_problem(rng, 1, binary=True).writeProblem("scip.opb", verbose=False)
    yield agrees("scip.opb")


if __name__ == "__main__":
    run_trials(trial)
