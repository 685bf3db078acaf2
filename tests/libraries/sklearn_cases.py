"""Models of scikit-learn, saved by joblib and converted by sklearn2ens."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import joblib
import numpy as np
import pandas as pd
from harness import Case, Row, Setting, main, run
from sklearn import ensemble, model_selection, pipeline, tree

SCRIPT = Path(__file__).resolve().parents[2] / "bin" / "sklearn2ens"
NUMBERS = ["dose", "unused", "zeros", "grade", "level"]
ODD_NAMES = ["dose, mg", "2", '"zéros"', "=grade", "1"]
COLOURS = ["red", "sky blue", "a,b", "grün", "=1+1", "-3"]


@dataclass
class Recipe:
    """How one model is trained, and which of its predictions is compared."""

    estimator: Any
    target: str = "number"
    pick: tuple[int, ...] = ()  # an output, a class, or both
    options: Sequence[str] = ()
    gaps: bool = False  # training has missing values
    accepts_gaps: bool = True
    colours: bool = False  # 'grade' holds labels
    names: Sequence[str] | None = tuple(NUMBERS)
    method: str = ""
    kept: bool = False


def recipes(count: int, depth: int) -> dict[str, Recipe]:
    forest = {"n_estimators": count, "max_depth": depth}
    rounds = {"max_iter": count, "max_depth": depth, "min_samples_leaf": 5}
    forest_of, votes_of = ensemble.RandomForestRegressor, ensemble.RandomForestClassifier
    histogram, sorter = ensemble.HistGradientBoostingRegressor, ensemble.HistGradientBoostingClassifier

    def boosted(target: str = "number", *, kept: bool = False, **options: Any) -> Recipe:
        kind = ensemble.GradientBoostingClassifier if target == "two" else ensemble.GradientBoostingRegressor
        estimator = kind(**forest, learning_rate=0.3, **options)
        return Recipe(estimator, target, (1,) * (target == "two"), accepts_gaps=False, kept=kept)

    def raw_score(estimator: Any, **more: Any) -> Recipe:
        return Recipe(
            estimator, "four", (2,), ["--class", "c", "--margin"], method="decision_function", **more
        )

    search = model_selection.GridSearchCV(
        pipeline.Pipeline([("nothing", "passthrough"), ("forest", forest_of(**forest))]),
        {"forest__min_samples_leaf": [1, 9]},
        cv=2,
    )
    return {
        "tree": Recipe(tree.DecisionTreeRegressor(max_depth=depth + 2), names=None, kept=True),
        "tree-one-leaf": Recipe(tree.DecisionTreeRegressor(min_samples_split=10**6), kept=True),
        "tree-classes": Recipe(tree.DecisionTreeClassifier(max_depth=depth), "four", (0,), ["--class", "a"]),
        "extra-tree": Recipe(tree.ExtraTreeRegressor(max_depth=depth)),
        "forest": Recipe(forest_of(**forest)),
        "forest-gaps": Recipe(forest_of(**forest), gaps=True, kept=True),
        "forest-odd-names": Recipe(forest_of(**forest), names=ODD_NAMES, kept=True),
        "forest-outputs": Recipe(forest_of(**forest), "numbers", (1,), ["--class", "1"], kept=True),
        "forest-binary": Recipe(votes_of(**forest), "two", (1,), gaps=True, kept=True),
        "forest-first-class": Recipe(
            votes_of(**forest, class_weight="balanced"), "two", (0,), ["--class", "0"]
        ),
        "forest-classes": Recipe(votes_of(**forest), "four", (3,), ["--class", "d"], kept=True),
        "forest-labels": Recipe(votes_of(**forest), "labels", (1, 2), ["--class", "1:2"], kept=True),
        "forest-searched": Recipe(search),
        "extra-trees": Recipe(ensemble.ExtraTreesRegressor(**forest)),
        "extra-trees-binary": Recipe(ensemble.ExtraTreesClassifier(**forest), "two", (1,)),
        "boosting": boosted(kept=True),
        "boosting-zero": boosted(init="zero"),
        "boosting-huber": boosted(loss="huber", subsample=0.7),
        "boosting-quantile": boosted(loss="quantile"),
        "boosting-stopped": boosted(n_iter_no_change=1, tol=0.3),
        "boosting-binary": boosted("two"),
        "boosting-exponential": boosted("two", loss="exponential", kept=True),
        "boosting-classes": raw_score(ensemble.GradientBoostingClassifier(**forest), accepts_gaps=False),
        "histogram": Recipe(histogram(**rounds), names=None),
        "histogram-gaps": Recipe(histogram(**rounds), gaps=True),
        "histogram-poisson": Recipe(histogram(**rounds, loss="poisson"), kept=True),
        "histogram-gamma": Recipe(histogram(**rounds, loss="gamma")),
        "histogram-quantile": Recipe(histogram(**rounds, loss="quantile", quantile=0.8)),
        "histogram-stopped": Recipe(histogram(**rounds, early_stopping=True, n_iter_no_change=1, tol=0.1)),
        "histogram-codes": Recipe(histogram(**rounds, categorical_features=[3]), gaps=True, kept=True),
        "histogram-colours": Recipe(
            histogram(**rounds, categorical_features=["grade"]), gaps=True, colours=True, kept=True
        ),
        "histogram-binary": Recipe(sorter(**rounds, categorical_features=[3]), "two", (1,)),
        "histogram-classes": raw_score(sorter(**rounds), kept=True),
    }


def sample(rng: np.random.Generator, recipe: Recipe, n: int = 600) -> tuple[list[Row], Any]:
    zeros = rng.normal(size=n) * (rng.random(n) < 0.4)
    grade = rng.integers(6, size=n)
    x = np.c_[rng.normal(size=n).round(3), np.ones(n), zeros, 3 * grade + 1, 1e6 + rng.random(n) * 10]
    y = np.sin(3 * x[:, 0]) + 2 * (zeros == 0) + grade % 3 + np.cos(x[:, 4]) + rng.random(n) + 3
    for column in (0, 3) if recipe.gaps else ():
        gone = rng.random(n) < 0.1
        x[gone, column] = np.nan
        y += 3 * gone
    rows: list[Row] = x.tolist()
    for row, k in zip(rows, grade, strict=True):
        if recipe.colours and row[3] == row[3]:
            row[3] = COLOURS[k]
    quarter = np.searchsorted(np.quantile(y, [0.25, 0.5, 0.75]), y)
    targets = {
        "number": y,
        "numbers": np.c_[y, zeros - y],
        "two": quarter // 2,
        "four": np.array(list("abcd"))[quarter],
        "labels": np.c_[zeros > 0, quarter],
    }
    return rows, targets[recipe.target]


def thresholds(model: Any, columns: Sequence[str]) -> dict[str, list[float]]:
    model = model.best_estimator_[-1] if hasattr(model, "best_estimator_") else model
    found: dict[str, list[float]] = {name: [] for name in columns}
    if hasattr(model, "_predictors"):
        seen = list(columns)
        if model.is_categorical_ is not None:
            seen.insert(0, seen.pop(3))
        for node in np.concatenate([p.nodes for step in model._predictors for p in step]):
            if not node["is_leaf"] and not node["is_categorical"]:
                found[seen[node["feature_idx"]]].append(float(node["num_threshold"]))
        return found
    for member in np.ravel(getattr(model, "estimators_", [model])):
        for feature, threshold in zip(member.tree_.feature, member.tree_.threshold, strict=True):
            if feature >= 0:
                found[columns[feature]].append(float(threshold))
    return found


def make_case(name: str, recipe: Recipe, setting: Setting) -> Case:
    columns = list(recipe.names or (f"x{i + 1}" for i in range(len(NUMBERS))))

    def frame(rows: Sequence[Row]) -> Any:
        if not recipe.names:
            return np.array(rows)
        data = pd.DataFrame(rows, columns=columns)
        return data.astype({"grade": object}) if recipe.colours else data

    rows, y = sample(setting.rng, recipe)
    np.random.seed(setting.rng.integers(2**31))  # scikit-learn draws from the global generator
    model = recipe.estimator.fit(frame(rows), y)
    saved, table = setting.folder / "model.joblib", setting.folder / f"{name}.nodes.csv.gz"
    joblib.dump(model, saved)
    run([sys.executable, SCRIPT, saved, "-o", table])

    def predict(rows: Sequence[Row]) -> list[float]:
        method = recipe.method or ("predict_proba" if hasattr(model, "classes_") else "predict")
        scores = getattr(model, method)(frame(rows))
        if len(recipe.pick) == 2:
            scores = scores[recipe.pick[0]]
        return list(scores[:, recipe.pick[-1]] if recipe.pick else scores)

    odd: list[Row] = [[*row[:3], "unseen" if recipe.colours else 2.0, row[4]] for row in rows[:40]]
    if recipe.accepts_gaps:
        odd += [[*row[: i % 5], np.nan, *row[i % 5 + 1 :]] for i, row in enumerate(rows[:150])]
    return Case(
        name,
        table,
        columns,
        rows + odd,
        thresholds(model, columns),
        predict,
        recipe.options,
        kept=recipe.kept,
    )


def cases(setting: Setting) -> Iterator[Case]:
    warnings.simplefilter("ignore", UserWarning)
    for name, recipe in (recipes(3, 3) if setting.small else recipes(12, 4)).items():
        if setting.wanted(name) and (recipe.kept or not setting.small):
            yield make_case(name, recipe, setting)


if __name__ == "__main__":
    main(cases)
