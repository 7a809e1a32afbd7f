"""The peer of `analyze`: modified z-scores by segment and weekday in vectorised pandas. It classifies and writes nothing."""

import sys

import pandas as pd


def scores(path: str) -> pd.Series:
    events = pd.read_csv(path, dtype={"location": "category"})
    events["timestamp"] = pd.to_datetime(events["timestamp"])
    events = events.sort_values(["id", "timestamp"])
    following = events.shift(-1)
    events["to"] = following["location"]
    events["seconds"] = (following["timestamp"] - events["timestamp"]).dt.total_seconds()
    passages = events[events["id"] == following["id"]].drop_duplicates(["location", "to", "timestamp"])
    segment = [passages["location"], passages["to"]]
    per_day = passages["seconds"].groupby([*segment, passages["timestamp"].dt.floor("D")], observed=True).transform("size")
    passages = passages[per_day >= 30]
    alike = [passages["location"], passages["to"], passages["timestamp"].dt.weekday]
    deviation = (passages["seconds"] - passages["seconds"].groupby(alike, observed=True).transform("median")).abs()
    return 0.6745 * deviation / deviation.groupby(alike, observed=True).transform("median").clip(lower=0.001)


if __name__ == "__main__":
    scored = scores(sys.argv[1])
    print(f"{len(scored):,} passages scored: {(scored > 50).sum():,} outliers")
