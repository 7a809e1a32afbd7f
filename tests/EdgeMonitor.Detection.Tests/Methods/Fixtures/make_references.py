#!/usr/bin/python3
"""Writes references.json from scikit-learn and PyTorch (Debian: python3-sklearn, python3-torch)."""
import json
from pathlib import Path
from typing import Any

import numpy as np
import torch
from sklearn.cluster import KMeans
from sklearn.metrics import calinski_harabasz_score
from sklearn.neighbors import LocalOutlierFactor

# Sizes that are no multiple of a vector's width, so that the kernels' tails run too.
WIDTH, LAYERS, UNITS, STEPS, BATCH = 3, 2, 9, 5, 4


def flat(values: Any) -> list[float]:
    return [float(f"{value:.9g}") for value in np.asarray(values).ravel()]


def density() -> dict[str, Any]:
    random = np.random.default_rng(1)
    points = np.vstack([random.normal(centre, spread, (25, 3)) for centre, spread in ((0, 0.5), (6, 1), (-7, 0.8))]).round(5)
    queries = random.normal(0, 5, (20, 3)).round(5)
    lof = LocalOutlierFactor(n_neighbors=7, novelty=True).fit(points)
    labels = [KMeans(k, n_init=10, random_state=1).fit_predict(points) for k in range(2, 7)]
    return {
        "points": flat(points), "queries": flat(queries),
        "own_factors": flat(-lof.negative_outlier_factor_), "query_factors": flat(-lof.score_samples(queries)),
        "labels": flat(labels), "indices": flat([calinski_harabasz_score(points, each) for each in labels]),
    }


def forecast() -> dict[str, Any]:
    torch.manual_seed(1)
    lstm, head = torch.nn.LSTM(WIDTH, UNITS, LAYERS, batch_first=True), torch.nn.Linear(UNITS, WIDTH)
    ordered: list[torch.Tensor] = []
    for layer in range(LAYERS):
        # PyTorch has two biases where one is enough.
        getattr(lstm, f"bias_hh_l{layer}").requires_grad_(False).zero_()
        ordered += [getattr(lstm, f"{name}_l{layer}") for name in ("weight_ih", "weight_hh", "bias_ih")]
    ordered += [head.weight, head.bias]

    def packed(tensors: list[Any]) -> list[float]:
        return flat(torch.cat([tensor.detach().t().reshape(-1) for tensor in tensors]))

    windows, targets = torch.randn(BATCH, STEPS, WIDTH), torch.randn(BATCH, WIDTH)
    result = {"parameters": packed(ordered), "windows": flat(windows), "targets": flat(targets)}
    adam = torch.optim.Adam(ordered, lr=0.01)
    for step in range(3):
        adam.zero_grad()
        forecasts = head(lstm(windows)[0][:, -1])
        torch.nn.functional.mse_loss(forecasts, targets).backward()
        if step == 0:
            result |= {"forecasts": flat(forecasts.detach()), "gradient": packed([tensor.grad for tensor in ordered])}
        adam.step()
    return result | {"after_three_steps": packed(ordered)}


if __name__ == "__main__":
    lines = [f"{json.dumps(name)}: {json.dumps(values)}" for name, values in (density() | forecast()).items()]
    Path(__file__).with_name("references.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
