"""Prints PyTorch's processor seconds for a forecast, then for an epoch, on one thread."""
import os
import sys
import time
from collections.abc import Callable

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
import torch  # noqa: E402  The thread counts are read on import.

torch.set_num_threads(1)
width, layers, units, steps, count, batch = map(int, sys.argv[1:7])
dropout = float(sys.argv[7])
lstm, head = torch.nn.LSTM(width, units, layers, batch_first=True, dropout=dropout), torch.nn.Linear(units, width)
adam = torch.optim.Adam([*lstm.parameters(), *head.parameters()])
windows, targets = torch.rand(count, steps, width), torch.rand(count, width)


def forecast() -> None:
    head(lstm(windows[:1])[0][:, -1])


def epoch() -> None:
    for chosen in torch.randperm(count).split(batch):
        adam.zero_grad()
        top = torch.nn.functional.dropout(lstm(windows[chosen])[0][:, -1], dropout)
        torch.nn.functional.mse_loss(head(top), targets[chosen]).backward()
        adam.step()


def seconds(work: Callable[[], None], repeats: int) -> float:
    work()
    started = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - started) / repeats


lstm.eval()
with torch.inference_mode():
    print(seconds(forecast, 1000))
lstm.train()
print(seconds(epoch, 10))
