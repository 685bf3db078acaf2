"""The real LightGBM loads what mop2ens writes, and predicts what mopeval gives for the original model."""

import argparse
import csv
import io
import json
import math
import random
import tempfile

import lightgbm as lgb
import pandas as pd
from harness import differs, run, to_csv

LABELS = ["red", "dark blue", "7"]
CUTS = [-2, -0.5, 0, 1, 2.5]
LINKS = ["", "link logistic 0.7", "link exp", "link softplus", "link square"]


def condition(rng: random.Random, name: str) -> str:
    if name == "c":
        return "c " + " ".join(map(json.dumps, rng.sample(LABELS, rng.randint(1, 2))))
    a, b, c = sorted(rng.sample(CUTS, 3))
    items = rng.choice([f"<={a}", f">{b}", f"({a},{c}]", f"<={a} ({b},{c}]", f"<={a} >{c}"])
    return f"{name} {items}" + " ?" * (name == "x" and rng.random() < 0.5)


def model(rng: random.Random) -> str:
    def value() -> str:
        return f"{rng.uniform(-1, 1)}" + rng.choice(["", "", f" + {rng.random()} y"])

    def tree(depth: int) -> list[str]:
        if not depth:
            return [f"leaf {value()}"]
        return [f"split {condition(rng, rng.choice('xyc'))}", *tree(depth - 1), *tree(rng.randrange(depth))]

    lines = [
        "mop 1",
        "var x real missing",
        "var y real",
        f"var c category : {' '.join(map(json.dumps, LABELS))}",
    ]
    lines += [f"output f divide 3 {rng.choice(LINKS)} + 0.25 - 0.125 y", "maximize f"]
    for _ in range(3):
        lines += ["tree f", *tree(rng.randrange(4))]
    lines += ["faces f"]
    lines += [
        f"face {value()} : " + " & ".join(condition(rng, n) for n in rng.sample("xyc", 2)) for _ in range(4)
    ]
    return "\n".join([*lines, "end\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    rng = random.Random(parser.parse_args().seed)
    values = [cut + step for cut in CUTS for step in (0, 1e-9)]
    rows = [[x, y, c] for x in [*values, math.nan] for y in values for c in LABELS]
    frame = pd.DataFrame(rows, columns=list("xyc")).astype({"c": "category"})
    with tempfile.NamedTemporaryFile("w") as points:
        print(to_csv("xyc", rows), end="", file=points, flush=True)
        for _ in range(200):
            text = model(rng)
            theirs = lgb.Booster(model_str=run(["mop2ens"], text)).predict(frame)
            ours = csv.DictReader(io.StringIO(run(["mopeval", "-", points.name], text)))
            for row, value in zip(ours, theirs, strict=True):
                assert not differs(float(row["_objective"]), value, 1e-12), (
                    f"{text}{row}: LightGBM gives {value}"
                )
    print("200 passed, 0 failed")


if __name__ == "__main__":
    main()
