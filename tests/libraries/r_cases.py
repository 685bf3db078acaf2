"""Models of R's randomForest, ranger and gbm, saved by the recipes of ens2mop(1), and as bare tables."""

from __future__ import annotations

import csv
import gzip
import math
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from harness import Case, Cell, Row, Setting, main

NUMBERS = ("dose", "unused", "level")
FACTORS = ("dose", "colour", "unused", "size", "level", "town")
GBM_FACTORS = FACTORS[:-1]  # gbm refuses a column of text


@dataclass
class Recipe:
    """R expressions, over the data d, the features v, the model m and the probes x."""

    train: str
    predict: str
    options: Sequence[str] = ()
    features: Sequence[str] = FACTORS
    bare: str = ""  # the table of tree k, if it is to be saved without the recipe
    numbered: bool = False  # the bare table has no names
    gaps: bool = False
    kept: bool = False


def random_forests(trees: int, depth: int) -> dict[str, Recipe]:
    def train(target: str, more: str = "") -> str:
        return (
            f"randomForest(reformulate(v, '{target}'), d, ntree={trees}, maxnodes={2**depth}, mtry=2{more})"
        )

    value, share = "predict(m, x)", "predict(m, x, type='prob')[, {}]".format
    numbers, names = "getTree(m, k)", "getTree(m, k, TRUE)"
    return {
        "forest": Recipe(train("y"), value, kept=True),
        "forest-matrix": Recipe(f"randomForest(d[v], d$y, ntree={trees}, maxnodes={2**depth})", value),
        "forest-many-levels": Recipe(train("y"), value, features=("dose", "lot"), kept=True),
        "forest-corrected": Recipe(train("y", ", corr.bias=TRUE"), value, kept=True),
        "forest-binary": Recipe(train("two"), share(2)),
        "forest-first-class": Recipe(train("two"), share(1), ["--class", "no"]),
        "forest-classes": Recipe(train("four"), share(2), ["--class", "fair"], kept=True),
        "forest-bare": Recipe(train("y"), value, (), NUMBERS, numbers, numbered=True, kept=True),
        "forest-bare-names": Recipe(train("y"), value, (), NUMBERS, names),
        "forest-bare-votes": Recipe(
            train("four"), share(1), ["--class", "1"], NUMBERS, numbers, True, kept=True
        ),
        "forest-bare-labels": Recipe(train("four"), share(1), ["--class", "low"], NUMBERS, names, kept=True),
    }


def rangers(trees: int, depth: int) -> dict[str, Recipe]:
    def train(target: str, factors: str = "ignore", more: str = "") -> str:
        size = f"num.trees={trees}, max.depth={depth}, mtry=2, num.threads=1"
        return f"ranger(reformulate(v, '{target}'), d, {size}, respect.unordered.factors='{factors}'{more})"

    value = "predict(m, x, num.threads=1)$predictions"
    votes = "rowMeans(predict(m, x, predict.all=TRUE, num.threads=1)$predictions == {})".format
    shares, random = ", probability=TRUE", ", splitrule='extratrees'"
    fair, bare = ["--class", "fair"], "treeInfo(m, k)"
    return {
        "ranger-ignore": Recipe(train("y"), value, kept=True),
        "ranger-order": Recipe(train("y", "order"), value, kept=True),
        "ranger-partition": Recipe(train("y", "partition"), value, kept=True),
        "ranger-many-levels": Recipe(train("y", "partition", random), value, features=("dose", "lot")),
        "ranger-classes": Recipe(train("four", "order"), votes(2), fair, kept=True),
        "ranger-binary": Recipe(train("two", "partition"), votes(2)),
        "ranger-numbered-classes": Recipe(train("flag", more=", classification=TRUE"), votes(1)),
        "ranger-probability": Recipe(
            train("four", "partition", shares), value + "[, 'fair']", fair, kept=True
        ),
        "ranger-probability-binary": Recipe(train("two", "order", shares), value + "[, 'yes']"),
        "ranger-numbers": Recipe(train("y", "order"), value, features=NUMBERS),
        "ranger-bare": Recipe(train("y"), value, (), NUMBERS, bare, kept=True),
        "ranger-bare-probability": Recipe(
            train("four", more=shares), value + "[, 'fair']", fair, NUMBERS, bare
        ),
    }


def gbms(trees: int, depth: int) -> dict[str, Recipe]:
    value = "predict(m, x, type='response')"

    def gbm(target: str, distribution: str, more: str = "", gaps: bool = False, kept: bool = False) -> Recipe:
        rate = 2.2 if more else 0.3  # at 2.2 training diverges, so validation stops it early
        size = f"n.trees={trees}, interaction.depth={depth}, shrinkage={rate}, n.cores=1"
        train = f"gbm(reformulate(v, '{target}'), {distribution}, d, {size}{more})"
        return Recipe(train, value, (), GBM_FACTORS, gaps=gaps, kept=kept)

    plain = ("gaussian", "laplace", "tdist")
    recipes = {f"gbm-{name}": gbm("y", repr(name)) for name in plain}
    recipes |= {
        f"gbm-{name}": gbm("flag", repr(name), kept=name == "adaboost")
        for name in ("bernoulli", "adaboost", "huberized")
    }
    classes, bare = gbm("four", "'multinomial'", kept=True), gbm("y", "'gaussian'", kept=True)
    classes.predict, classes.options = "predict(m, x)[, 'good', 1]", ["--class", "good", "--margin"]
    bare.predict, bare.bare = value + " - m$initF", "pretty.gbm.tree(m, k)"
    bare.features, bare.numbered = NUMBERS, True
    return recipes | {
        "gbm-gaps": gbm("y", "'gaussian'", gaps=True, kept=True),
        "gbm-poisson": gbm("count", "'poisson'", kept=True),
        "gbm-quantile": gbm("y", "list(name='quantile', alpha=0.8)"),
        "gbm-pairwise": gbm("flag", "list(name='pairwise', group='group', metric='conc')"),
        "gbm-coxph": gbm("survival::Surv(y, flag)", "'coxph'"),
        "gbm-stopped": gbm("y", "'gaussian'", ", train.fraction=0.5", kept=True),
        "gbm-validated": gbm("y", "'gaussian'", ", cv.folds=2"),
        "gbm-numbers": replace(gbm("y", "'gaussian'"), features=NUMBERS),
        "gbm-classes": classes,
        "gbm-bare": bare,
    }


class Session:
    """One R process, which holds the current model."""

    def __init__(self, process: subprocess.Popen[str], folder: Path) -> None:
        self.process, self.exchange = process, folder / "rows.csv"

    def do(self, command: str) -> None:
        print(command, file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline().strip() if self.process.stdout else ""
        if answer != "done":
            raise RuntimeError(f"R fails at {command}: {answer}")

    def get(self, frame: str) -> list[Row]:
        def value(cell: str) -> Cell:
            return float.fromhex(cell) if "0x" in cell else cell or math.nan

        self.do(f"save_rows({frame})")
        with self.exchange.open(newline="") as file:
            return [[value(cell) for cell in row] for row in list(csv.reader(file))[1:]]

    def put(self, columns: Sequence[str], rows: Sequence[Row]) -> None:
        def text(cell: Cell) -> str:
            return cell if isinstance(cell, str) else "" if math.isnan(cell) else float(cell).hex()

        with self.exchange.open("w", newline="") as file:
            csv.writer(file).writerows([columns, *([text(cell) for cell in row] for row in rows)])
        self.do("x <- load_rows()")


def make_case(name: str, recipe: Recipe, setting: Setting, r: Session) -> Case:
    features = list(recipe.features)
    columns = [f"x{i + 1}" for i in range(len(features))] if recipe.numbered else features
    r.do(f"set.seed({setting.rng.integers(2**31)}); d <- make_data(gaps={recipe.gaps:d})")
    r.do(f"v <- c{tuple(features)}; m <- {recipe.train}")
    count = "c(m$ntree, m$num.trees, m$n.trees)"
    r.do(f"save_bare({count}, function(k) {recipe.bare})" if recipe.bare else "save_by_recipe()")
    table = setting.folder / f"{name}.nodes.csv.gz"
    table.write_bytes(gzip.compress((setting.folder / "nodes.csv").read_bytes(), mtime=0))

    def predict(rows: Sequence[Row]) -> list[float]:
        r.put(features, rows)
        return [float(row[0]) for row in r.get(f"list(score={recipe.predict})")]

    rows = r.get("d[v]")
    thresholds: dict[str, list[float]] = {column: [] for column in columns}
    if recipe.bare:  # its thresholds have 15 digits, so it is exact only away from them
        rows = [[float(cell) + setting.rng.normal() / 1e4 for cell in row] for row in rows]
    else:
        for feature, threshold in r.get("thresholds()"):
            thresholds[str(feature)].append(float(threshold))
    if name.startswith("gbm"):
        size = len(features)
        rows += [[*row[: i % size], math.nan, *row[i % size + 1 :]] for i, row in enumerate(rows[:150])]
        rows += [[row[0], "unseen", *row[2:]] for row in rows[:40] if "colour" in features]
    options = ["--quiet", *recipe.options]
    return Case(name, table, columns, rows, thresholds, predict, options, kept=recipe.kept)


def cases(setting: Setting) -> Iterator[Case]:
    size = (3, 3) if setting.small else (12, 4)
    command = ["Rscript", "--vanilla", str(Path(__file__).resolve().with_suffix(".R"))]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, cwd=setting.folder) as process:
        for name, recipe in (random_forests(*size) | rangers(*size) | gbms(*size)).items():
            if setting.wanted(name) and (recipe.kept or not setting.small):
                yield make_case(name, recipe, setting, Session(process, setting.folder))


if __name__ == "__main__":
    main(cases)
