#!/usr/bin/env bash
# Installs the product as users do, from the .deb, as a dotnet tool and from a git clone, and runs demo and replay from each.
# Run deploy/build.sh for this machine first. The .deb needs root, and is installed over a throwaway copy of the system.
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/need.sh
checkout=$PWD

try() {
  local log process
  log=$(mktemp)
  printf 'time,value\n2026-01-05 08:00,-5\n2026-01-05 08:20,-5\n2026-01-05 08:40,-5\n' | "$@" replay - --profile frozen 2>/dev/null | grep 'excursion raised' >/dev/null
  "$@" demo --port 0 --http-port 0 --speed 300 >"$log" 2>&1 &
  process=$!
  for _ in $(seq 240); do grep -q 'excursion raised' "$log" && break; sleep 0.5; done
  kill "$process" && wait "$process"
  grep -q 'outlier noted' "$log" && grep -q 'blockage raised' "$log" && grep -q 'excursion raised' "$log" || { cat "$log"; return 1; }
  rm "$log"
}

try_deb() {
  local scratch=$1 deb folder process
  mount -t tmpfs tmpfs "$scratch"
  for folder in etc usr var; do
    mkdir "$scratch/$folder" "$scratch/$folder.work"
    mount -t overlay overlay -o "lowerdir=/$folder,upperdir=$scratch/$folder,workdir=$scratch/$folder.work" "/$folder"
  done
  [ ! -d /run/systemd ] || mount -t tmpfs tmpfs /run/systemd
  deb=$(ls -t "$checkout"/artifacts/edgemonitor_*_"$(dpkg --print-architecture)".deb | head -1)
  cd /
  dpkg --install "$deb" >/dev/null
  local as_service=(setpriv --reuid edgemonitor --regid edgemonitor --init-groups edgemonitor)
  [ "$(id -nG edgemonitor | tr ' ' '\n' | grep -cxE 'dialout|gpio|i2c|spi')" = 4 ]
  [ -z "$(systemd-analyze verify edgemonitor.service 2>&1)" ]
  edgemonitor check
  try "${as_service[@]}"

  # An upgrade keeps an edited configuration and the store.
  printf 'gateway: upgraded\ndata: /var/lib/edgemonitor\nbroker: { listen: 18999 }\n' > /etc/edgemonitor/edgemonitor.yaml
  "${as_service[@]}" run >/dev/null &
  process=$!
  for _ in $(seq 60); do edgemonitor status >/dev/null 2>&1 && break; sleep 0.5; done
  kill "$process" && wait "$process"
  sha256sum /etc/edgemonitor/edgemonitor.yaml /var/lib/edgemonitor/store.db > "$scratch/before"
  dpkg-deb --raw-extract "$deb" "$scratch/next"
  sed -i 's/^Version: .*/&+1/' "$scratch/next/DEBIAN/control"
  dpkg-deb -Znone --build "$scratch/next" "$scratch/next.deb" >/dev/null
  dpkg --install "$scratch/next.deb" >/dev/null
  sha256sum --check --quiet "$scratch/before"
  dpkg --purge edgemonitor >/dev/null
  [ -f /var/lib/edgemonitor/store.db ] && [ ! -e /usr/bin/edgemonitor ]
}

if [ "${1:-}" = --deb-in ]; then
  try_deb "$2"
  exit
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/system"
if unshare --mount true 2>/dev/null; then
  need systemd adduser
  unshare --mount "$checkout/tests/install.sh" --deb-in "$scratch/system"
  echo "ok: the .deb"
else
  echo "skipped: the .deb, which needs root"
fi

git clone --quiet "file://$checkout" "$scratch/clone"
cd "$scratch/clone"
dotnet build src/EdgeMonitor --verbosity quiet --disable-build-servers >/dev/null
try dotnet run --no-build --project src/EdgeMonitor --
echo "ok: a clone"

dotnet pack src/EdgeMonitor --output "$scratch/packages" --verbosity quiet --disable-build-servers
cd "$scratch"
dotnet tool install EdgeMonitor --tool-path "$scratch/tool" --source "$scratch/packages" >/dev/null
DOTNET_ROOT=$(dirname "$(realpath "$(command -v dotnet)")") try "$scratch/tool/edgemonitor"
echo "ok: the dotnet tool"
