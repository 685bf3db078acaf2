"""Models of every kind that the installed XGBoost can train, from 1.0 on. harness.py has the usage."""

from __future__ import annotations

import json
import math
import pickle
import re
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xgboost
from harness import Case, Row, Setting, main
from refusal import expect_refusal

VERSION = tuple(int(part) for part in re.findall(r"\d+", xgboost.__version__)[:2])
NAMES = ["dose", "zeros", "grade", "level"]
GRADES = ["low", "mid, or so", 'the "best"', "7", "=high", "n/a"]


@dataclass
class Recipe:
    """How to train and save a model, and which of its outputs to compare."""

    name: str
    parameters: dict[str, Any] = field(default_factory=dict)
    target: str = "amount"
    since: tuple[int, int] = (1, 0)
    form: str = "json"  # or ubj, dump, strings
    grades: Sequence[Any] | None = None  # the categories of `grade`; empty for bare codes
    options: str = ""
    weights: Sequence[float] = ()  # of the outputs, if there are several
    early: bool = False
    historic: bool = False  # its layout or meaning has changed, so old versions have a fixture too


def objective(name: str, target: str = "amount", since: tuple[int, int] = (1, 0), **more: Any) -> Recipe:
    return Recipe(name.replace(":", "-"), {"objective": name, **more}, target, since)


CLASSES = {"objective": "multi:softprob", "num_class": 4}
VECTORS = {"multi_strategy": "multi_output_tree"}
DART = {"booster": "dart", "rate_drop": 0.4, "one_drop": 1}
FOREST = {"num_parallel_tree": 2, "subsample": 0.7}
PRUNED = {"tree_method": "exact", "gamma": 25, "max_depth": 5}
SETS = {"max_cat_to_onehot": 1}
THIRD: dict[str, Any] = {"options": "--margin --class 2", "weights": (0, 0, 1, 0)}
SECOND: dict[str, Any] = {"options": "--class 1", "weights": (0, 1)}

RECIPES = [
    Recipe("plain"),
    Recipe("ubjson", FOREST, since=(1, 6), form="ubj", historic=True),
    Recipe("dart", DART, historic=True),
    Recipe("forest", FOREST),
    Recipe("pruned", PRUNED),
    Recipe("one-leaf", {"gamma": 1e9}),
    Recipe("leafwise", {"grow_policy": "lossguide", "max_leaves": 9, "max_depth": 0}),
    Recipe("early", {"eta": 0.9}, since=(1, 4), early=True),
    Recipe("early-forest", {"eta": 0.9, **FOREST}, since=(1, 4), early=True, historic=True),
    Recipe("early-classes", {"eta": 2, **CLASSES, **FOREST}, "class", (1, 4), early=True, **THIRD),
    Recipe("codes", SETS, since=(1, 6), grades=[], historic=True),
    Recipe("codes-one-hot", {"max_cat_to_onehot": 99}, since=(1, 6), grades=[]),
    Recipe("names", SETS, since=(3, 1), grades=GRADES, historic=True),
    Recipe("names-ubjson", SETS, since=(3, 1), grades=GRADES, form="ubj"),
    Recipe("names-numbers", SETS, since=(3, 1), grades=[30, -4, 1000, 7, 0, 2]),
    Recipe("names-accents", SETS, since=(3, 1), grades=["grün", "bleu", "é", "日本", "z", "zz"]),
    Recipe("names-dart", DART, since=(3, 1), grades=GRADES),
    Recipe("classes", CLASSES, "class", historic=True, **THIRD),
    Recipe("classes-softmax", {**CLASSES, "objective": "multi:softmax"}, "class", **THIRD),
    Recipe(
        "classes-versus", CLASSES, "class", options="--margin --class 3 --versus 1", weights=(0, -1, 0, 1)
    ),
    Recipe("classes-two", {**CLASSES, "num_class": 2}, "binary", **SECOND),
    Recipe("classes-dart", {**CLASSES, **DART}, "class", **THIRD),
    Recipe("targets", {}, "pair", (1, 6), options="--weight 0=2 --weight 1=-1", weights=(2, -1)),
    Recipe("labels", {"objective": "binary:logistic"}, "flags", (1, 6), **SECOND),
    Recipe("vectors", VECTORS, "pair", (2, 0), historic=True, **SECOND),
    Recipe("vectors-classes", {**CLASSES, **VECTORS}, "class", (2, 0), form="ubj", **THIRD),
    Recipe("vectors-early", {"eta": 0.9, **VECTORS}, "pair", (2, 0), early=True, **SECOND),
    Recipe(
        "quantiles",
        {"objective": "reg:quantileerror", "quantile_alpha": [0.1, 0.9]},
        since=(2, 0),
        options="--margin --class 1",
        weights=(0, 1),
    ),
    Recipe("poisson-large", {"objective": "count:poisson", "base_score": 400}, historic=True),
    Recipe("logitraw", {"objective": "binary:logitraw", "base_score": 0.3}, "binary", historic=True),
    Recipe(
        "logistic-extreme",
        {"objective": "binary:logistic", "base_score": 1e-8},
        "binary",
        (1, 1),
        options="--margin",
    ),
    objective("reg:squaredlogerror"),
    objective("reg:pseudohubererror", since=(1, 1), base_score=5),
    objective("reg:absoluteerror", since=(1, 7)),
    objective("reg:quantileerror", since=(2, 0), quantile_alpha=0.8),
    objective("reg:expectileerror", since=(3, 3), expectile_alpha=0.8),
    objective("reg:logistic", "binary", base_score=0.2),
    objective("reg:gamma"),
    objective("reg:tweedie"),
    objective("count:poisson"),
    objective("survival:cox"),
    objective("survival:aft", since=(1, 2)),
    objective("binary:logistic", "binary"),
    objective("binary:hinge", "binary"),
    objective("rank:pairwise", "binary"),
    objective("rank:ndcg", "binary"),
    objective("rank:map", "binary"),
    Recipe("dump", {"base_score": 3, **PRUNED}, form="dump", options="--offset 3", historic=True),
    Recipe("dump-strings", {"base_score": 3}, form="strings", options="--offset 3"),
    Recipe("dump-codes", {"base_score": 0, **SETS}, since=(1, 6), form="dump", grades=[]),
    Recipe(
        "dump-logistic",
        {"objective": "binary:logistic", "base_score": 0.2},
        "binary",
        form="dump",
        options=f"--offset {math.log(0.2 / 0.8)} --link logistic",
    ),
    Recipe(
        "dump-classes",
        {"base_score": 0.5, **CLASSES},
        "class",
        form="dump",
        options="--classes 4 --class 2 --margin --offset 0.5",
        weights=(0, 0, 1, 0),
    ),
    Recipe("dump-vectors", {"base_score": 0, **VECTORS}, "pair", (3, 2), form="dump", **SECOND),
]


def make_data(rng: np.random.Generator, count: int, target: str) -> tuple[np.ndarray, np.ndarray]:
    """Rounded, mostly zero, categorical and large features, two of them sometimes missing."""
    dose, zeros = rng.normal(size=count).round(3), rng.normal(size=count) * (rng.random(count) < 0.4)
    grade, level = rng.integers(len(GRADES), size=count), 1e6 + 10 * rng.random(count)
    amount = np.sin(3 * dose) + 2 * (zeros == 0) + grade % 3 + np.cos(level) + rng.random(count) + 3
    x = np.c_[dose, zeros, grade, level]
    for column in (0, 2):
        absent = rng.random(count) < 0.08
        x[absent, column] = np.nan
        amount += 2 * absent
    rank = amount.argsort().argsort() / count
    pair = np.c_[amount, dose - amount / 2 + grade % 2]
    targets = {"amount": amount, "binary": rank > 0.6, "class": (4 * rank**2).astype(int), "pair": pair}
    return x, {**targets, "flags": pair > np.median(pair, axis=0)}[target].astype(float)


def to_rows(recipe: Recipe, x: np.ndarray) -> list[Row]:
    rows: list[Row] = x.tolist()
    for row in rows:
        if recipe.grades and not math.isnan(float(row[2])):
            row[2] = str(recipe.grades[int(row[2])])
    return rows


def to_matrix(recipe: Recipe, rows: Sequence[Row], label: np.ndarray | None = None) -> xgboost.DMatrix:
    if recipe.grades:
        frame = pd.DataFrame(rows, columns=NAMES)
        codes = {str(grade): code for code, grade in enumerate(recipe.grades)}
        frame["grade"] = pd.Categorical.from_codes(
            [codes.get(str(row[2]), -1) for row in rows], recipe.grades
        )
        return xgboost.DMatrix(frame, label, enable_categorical=True)
    extra: dict[str, Any] = {"feature_names": NAMES} if VERSION >= (1, 4) else {}
    if recipe.grades is not None:
        extra.update(feature_types=["q", "q", "c", "q"], enable_categorical=True)
    return xgboost.DMatrix(np.array(rows, dtype=float), label, **extra)


def train(recipe: Recipe, setting: Setting) -> tuple[xgboost.Booster, list[Row]]:
    x, y = make_data(setting.rng, 600, recipe.target)
    rows = to_rows(recipe, x)
    matrix = to_matrix(recipe, rows, y)
    if recipe.name == "survival-aft":
        matrix.set_float_info("label_lower_bound", y)
        matrix.set_float_info("label_upper_bound", y + 1)
    if recipe.name.startswith("rank"):
        matrix.set_group([20] * 30)
    depth, rounds = (3, 3) if setting.small else (4, 12)
    parameters = {
        "max_depth": depth,
        "tree_method": "hist",
        "nthread": 1,
        "verbosity": 0,
        **recipe.parameters,
    }
    if not recipe.early:
        return xgboost.train(parameters, matrix, rounds), rows

    # Labels that are partly shuffled make the validation error turn early.
    y[::2] = setting.rng.permutation(y[::2])
    watched = [(to_matrix(recipe, rows, y), "held")]
    booster = xgboost.train(
        parameters, matrix, 99, evals=watched, early_stopping_rounds=2, verbose_eval=False
    )
    return booster, rows


def save(recipe: Recipe, booster: xgboost.Booster, folder: Path) -> Path:
    path = folder / f"{recipe.name}.{'ubj' if recipe.form == 'ubj' else 'json'}"
    if recipe.form == "dump":
        booster.dump_model(str(path), with_stats=not recipe.weights, dump_format="json")
    elif recipe.form == "strings":
        path.write_text(json.dumps(booster.get_dump(dump_format="json")))
    else:
        booster.save_model(str(path))
    return path


def thresholds(booster: xgboost.Booster, columns: Sequence[str], folder: Path) -> dict[str, list[float]]:
    path = folder / "thresholds.json"
    booster.save_model(str(path))
    model = json.loads(path.read_text())["learner"]["gradient_booster"]
    found = defaultdict(list)
    for tree in model.get("gbtree", model)["model"]["trees"]:
        for node, (left, feature) in enumerate(
            zip(tree["left_children"], tree["split_indices"], strict=True)
        ):
            if left != -1 and feature < len(columns) and node not in tree.get("categories_nodes", []):
                found[columns[feature]].append(float(np.float32(tree["split_conditions"][node])))
    return found


def predictor(recipe: Recipe, booster: xgboost.Booster) -> Callable[[Sequence[Row]], Sequence[float]]:
    settings: dict[str, Any] = {"output_margin": "--margin" in recipe.options}
    if recipe.early:
        settings["iteration_range"] = (0, booster.best_iteration + 1)

    def predict(rows: Sequence[Row]) -> Sequence[float]:
        scores = booster.predict(to_matrix(recipe, rows), **settings).astype(float)
        return list(scores @ np.array(recipe.weights) if recipe.weights else scores)

    return predict


def estimator_case(setting: Setting) -> Case:
    """The scikit-learn wrapper, which up to 1.5 takes classes by name and saves the names."""
    x, y = make_data(setting.rng, 600, "binary")
    classes = np.array(["bad", "good"] if VERSION < (1, 6) else [0, 1])
    estimator = xgboost.XGBClassifier(n_estimators=3, max_depth=3, n_jobs=1, verbosity=0)
    estimator.fit(x, classes[y.astype(int)])
    path, columns = setting.folder / "estimator.json", [f"f{i}" for i in range(len(NAMES))]
    estimator.save_model(str(path))
    return Case(
        "estimator",
        path,
        columns,
        x.tolist(),
        thresholds(estimator.get_booster(), columns, setting.folder),
        lambda rows: list(estimator.predict_proba(np.array(rows))[:, 0].astype(float)),
        ["--class", str(classes[0])],
        tolerance=1e-5,
    )


def check_refusals(setting: Setting) -> None:
    booster, _ = train(Recipe("plain"), setting)
    x, y = make_data(setting.rng, 50, "amount")
    linear = xgboost.train({"booster": "gblinear"}, xgboost.DMatrix(x, y), 1)
    path = setting.folder / "refused.json"
    savers: list[tuple[str, Callable[[str], object]]] = [
        ("pickle", lambda _: path.write_bytes(pickle.dumps(booster))),
        ("save_config", lambda _: path.write_text(booster.save_config())),
        ("text dump", booster.dump_model),
        ("gblinear", linear.save_model),
        ("gblinear", lambda name: linear.dump_model(name, dump_format="json")),
    ]
    for cause, saver in savers:
        saver(str(path))
        expect_refusal(path, cause)
    if VERSION < (3, 1):
        booster.save_model(str(path.with_suffix(".deprecated")))
        expect_refusal(path.with_suffix(".deprecated"), "old binary format")


def make_cases(setting: Setting) -> Iterator[Case]:
    if not setting.small and setting.wanted("refusals"):
        check_refusals(setting)
    if setting.wanted("estimator"):
        yield estimator_case(setting)
    columns = NAMES if VERSION >= (1, 4) else [f"f{i}" for i in range(len(NAMES))]
    for recipe in RECIPES:
        if recipe.since > VERSION or not setting.wanted(recipe.name):
            continue
        booster, rows = train(recipe, setting)
        if recipe.name == "names-accents" and VERSION < (3, 4):
            # The library has cut these names wrongly, which leaves the codes.
            recipe = replace(recipe, grades=[])
            rows = to_rows(recipe, make_data(setting.rng, len(rows), recipe.target)[0])
        elif recipe.grades == [] and VERSION >= (1, 7):
            rows += [[*row[:2], code, row[3]] for row in rows[:10] for code in (-1.0, 6.0, 40.0)]
        yield Case(
            recipe.name,
            save(recipe, booster, setting.folder),
            columns,
            rows,
            thresholds(booster, columns, setting.folder),
            predictor(recipe, booster),
            recipe.options.split(),
            tolerance=1e-5,
            kept=recipe.historic or VERSION >= (3, 2),
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    main(make_cases)
