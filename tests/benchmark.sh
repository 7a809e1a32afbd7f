#!/usr/bin/env bash
# Builds the native executable and runs a benchmark on it: by default "peers", which needs Node.js and npm for Node-RED.
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/need.sh
need mosquitto
case ${1:-} in
  analyze) need python3-pandas ;;
  mobile) need iproute2 ;;
  lstm) need python3-torch ;;
esac

rid=$([ "$(uname -m)" = aarch64 ] && echo linux-arm64 || echo linux-x64)
deploy/build.sh "$rid" >&2
EDGEMONITOR=$PWD/artifacts/$rid/edgemonitor dotnet run --configuration Release --project tests/EdgeMonitor.Benchmarks -- "${@:-peers}"
