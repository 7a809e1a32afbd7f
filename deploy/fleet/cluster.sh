#!/usr/bin/env bash
# Runs a three-node NATS cluster with MQTT and JetStream on loopback, until Ctrl+C. It is for trying a fleet, and has no logins.
# Usage: deploy/fleet/cluster.sh FOLDER [PORT]    MQTT is on PORT to PORT+2 (default 11883), and the next six ports are used too.
set -euo pipefail
source "$(dirname "$0")/../need.sh"
need nats-server
PATH=$PATH:/usr/sbin

folder=$(realpath -m "${1:?give a folder for the data}")
port=${2:-11883}
mkdir -p "$folder"
nodes=()
trap 'kill "${nodes[@]}" 2>/dev/null; wait' EXIT
trap 'exit 0' INT TERM

for node in 0 1 2; do
  cat > "$folder/node$node.conf" <<CONF
server_name: node$node
listen: 127.0.0.1:$((port + 3 + node))
jetstream { store_dir: "$folder/node$node" }
cluster {
  name: fleet
  listen: 127.0.0.1:$((port + 6 + node))
  routes: ["nats://127.0.0.1:$((port + 6))", "nats://127.0.0.1:$((port + 7))", "nats://127.0.0.1:$((port + 8))"]
}
mqtt { listen: "127.0.0.1:$((port + node))", stream_replicas: 3, consumer_replicas: 3, ack_wait: 5s }
CONF
  : > "$folder/node$node.log"
  nats-server --config "$folder/node$node.conf" --log "$folder/node$node.log" --pid "$folder/node$node.pid" &
  nodes+=($!)
done

until grep -q 'new metadata leader\|Self is new JetStream cluster metadata leader' "$folder"/node?.log; do
  kill -0 "${nodes[@]}" 2>/dev/null || { tail -n 3 "$folder"/node?.log >&2; exit 1; }
  sleep 0.2
done
echo "The cluster is ready. For the gateways:"
echo "mqtt: { url: [\"mqtt://127.0.0.1:$port\", \"mqtt://127.0.0.1:$((port + 1))\", \"mqtt://127.0.0.1:$((port + 2))\"], version: 3.1.1 }"
wait
