#!/usr/bin/env bash
# The full fault suite, which takes about a quarter of an hour. The tests of a full disk need root, to mount a small one.
set -euo pipefail
cd "$(dirname "$0")/.."

EDGEMONITOR_KILLS=200 tests/run.sh -namespace EdgeMonitor.EndToEnd.Faults -diagnostics
benchmarks=tests/EdgeMonitor.Benchmarks/bin/Release/net10.0/EdgeMonitor.Benchmarks
"$benchmarks" backlog 1000000
"$benchmarks" soak 30
