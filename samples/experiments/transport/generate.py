#!/usr/bin/env python3
"""Writes a multi-commodity transportation problem whose arc costs are random forests.

The folder gets network.lp, with the supplies, demands and capacities, and a node table for each arc.
The flow of commodity 1 from source 3 to destination 2 is s3d2.x1; that arc's table is s3d2.csv.
"""

import argparse
import itertools
import math
import random
from collections.abc import Iterator
from pathlib import Path

SOURCES, DESTINATIONS, SAMPLES = range(5), range(2), 1000
HEADER = "tree,node,left daughter,right daughter,split var,split point,prediction,property,value"

Sample = tuple[list[int], float]


def share_out(rng: random.Random, total: float, count: int) -> list[float]:
    weights = [rng.uniform(1, 2) for _ in range(count)]
    return [total * weight / sum(weights) for weight in weights]


def true_cost(flow: list[int], capacity: list[int]) -> float:
    """The flow's length, with a penalty for using under a quarter of the arc or over three quarters."""
    quarters = 4 * sum(flow) / sum(capacity)
    return (1 + max(1 - quarters, 0) + 5 * max(quarters - 3, 0)) * math.hypot(*flow)


def splits(samples: list[Sample]) -> Iterator[tuple[float, int, float]]:
    """Each (gain, feature, threshold). The greatest gain leaves the least squared error."""
    total = sum(cost for _, cost in samples)
    for feature in range(len(samples[0][0])):
        column, left = sorted((flow[feature], cost) for flow, cost in samples), 0.0
        for count, ((value, cost), (following, _)) in enumerate(itertools.pairwise(column), 1):
            left += cost
            if value < following:
                gain = left**2 / count + (total - left) ** 2 / (len(samples) - count)
                yield gain, feature, (value + following) / 2


def grow(samples: list[Sample], depth: int) -> Iterator[str]:
    """The rows of a regression tree, breadth first."""
    queue = [(samples, depth)]
    for node, (rows, left) in enumerate(queue, 1):
        best = max(splits(rows), default=None) if left else None
        if best is None:
            yield f"{node},0,0,0,0,{sum(cost for _, cost in rows) / len(rows):.6f}"
            continue
        _, feature, threshold = best
        queue.append(([row for row in rows if row[0][feature] <= threshold], left - 1))
        queue.append(([row for row in rows if row[0][feature] > threshold], left - 1))
        yield f"{node},{len(queue) - 1},{len(queue)},{feature + 1},{threshold},0"


def forest(rng: random.Random, capacity: list[int], depth: int, trees: int) -> Iterator[str]:
    """A node table. Each tree learns the true cost from its own draw of whole flows."""
    yield HEADER
    yield f",,,,,,,trees,{trees}"
    yield ",,,,,,,combine,average"
    for tree in range(1, trees + 1):
        flows = [[rng.randint(0, most) for most in capacity] for _ in range(SAMPLES)]
        for row in grow([(flow, true_cost(flow, capacity)) for flow in flows], depth):
            yield f"{tree},{row},,"


def arc(source: int, destination: int) -> str:
    return f"s{source + 1}d{destination + 1}"


def write_instance(folder: Path, commodities: int, depth: int, trees: int, seed: int) -> None:
    rng = random.Random(seed)
    rows, bounds = [], []
    capacities: dict[str, list[int]] = {arc(s, d): [] for s in SOURCES for d in DESTINATIONS}
    for c in range(commodities):
        total, x = 100 * 3**c, f"x{c + 1}"
        supply = [math.ceil(share) for share in share_out(rng, 1.2 * total, len(SOURCES))]
        demand = [math.floor(share) for share in share_out(rng, total, len(DESTINATIONS))]
        rows += [" + ".join(f"{arc(s, d)}.{x}" for d in DESTINATIONS) + f" <= {supply[s]}" for s in SOURCES]
        rows += [" + ".join(f"{arc(s, d)}.{x}" for s in SOURCES) + f" >= {demand[d]}" for d in DESTINATIONS]
        for s, d in itertools.product(SOURCES, DESTINATIONS):
            capacities[arc(s, d)].append(math.ceil((supply[s] + demand[d]) / 4))
            bounds.append(f"0 <= {arc(s, d)}.{x} <= {capacities[arc(s, d)][c]}")

    folder.mkdir(parents=True, exist_ok=True)
    (folder / "network.lp").write_text("\n".join(["Subject To", *rows, "Bounds", *bounds, "End\n"]))
    for name, capacity in capacities.items():
        (folder / f"{name}.csv").write_text("\n".join(forest(rng, capacity, depth, trees)) + "\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    for number in ("commodities", "depth", "trees", "seed"):
        parser.add_argument(number, type=int)
    write_instance(**vars(parser.parse_args()))
