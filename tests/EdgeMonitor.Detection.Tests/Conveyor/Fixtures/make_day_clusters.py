#!/usr/bin/python3
"""Regenerates day_clusters.json: days of scores, with what SciPy and scikit-learn make of them.

Needs Debian's python3-scipy and python3-sklearn.
"""

import json
from pathlib import Path

import numpy as np
from scipy.stats import wasserstein_distance
from sklearn.cluster import AgglomerativeClustering
from sklearn.metrics import silhouette_score

GRID_POINTS_PER_DOUBLING = 64


def day_of_scores(rng: np.random.Generator, on_grid: bool) -> np.ndarray:
    usual = np.abs(rng.normal(0, rng.uniform(0.8, 2), rng.integers(30, 70)))
    jammed = rng.uniform(0.6, 1.4, rng.choice([0, 0, 2, 6])) * rng.choice([60, 300, 2000])
    scores = np.concatenate([usual, jammed]).round(3)
    step = 2 ** np.floor(np.log2(1 + scores)) / GRID_POINTS_PER_DOUBLING
    return np.round((1 + scores) / step) * step - 1 if on_grid else scores


def in_order_of_appearance(labels: np.ndarray) -> list[int]:
    order = list(dict.fromkeys(labels))
    return [order.index(label) for label in labels]


def case(seed: int, count: int, on_grid: bool) -> dict[str, object]:
    rng = np.random.default_rng(seed)
    days = [day_of_scores(rng, on_grid) for _ in range(count)]
    distances = np.array([[wasserstein_distance(a, b) for b in days] for a in days])
    cuts = [in_order_of_appearance(AgglomerativeClustering(k, metric="precomputed", linkage="average").fit_predict(distances))
            for k in range(3, min(10, count - 1) + 1)]
    silhouettes = [silhouette_score(distances, cut, metric="precomputed") for cut in cuts]
    best = np.array(cuts[int(np.argmax(silhouettes))])
    merged = [np.concatenate([days[day] for day in np.flatnonzero(best == label)]) for label in range(best.max() + 1)]
    ranks = (np.argsort(np.argsort([scores.mean() for scores in merged])) + 1) / len(merged)
    new_days = [day_of_scores(rng, on_grid) for _ in range(4)]
    return {
        "on_grid": on_grid,
        "days": [day.tolist() for day in days],
        "distances": distances.round(10).tolist(),
        "cuts": cuts,
        "silhouettes": silhouettes,
        "ranks": ranks[best].tolist(),
        "new_days": [day.tolist() for day in new_days],
        "new_ranks": [ranks[np.argmin([wasserstein_distance(day, scores) for scores in merged])] for day in new_days],
    }


if __name__ == "__main__":
    cases = [case(1, 4, True), case(2, 14, True), case(3, 7, False), case(4, 18, False), case(5, 26, False)]
    lines = ",\n".join(json.dumps(one, separators=(",", ":")) for one in cases)
    Path(__file__).with_name("day_clusters.json").write_text(f"[\n{lines}\n]\n")
