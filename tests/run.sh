#!/usr/bin/env bash
# Builds everything and runs every test. Arguments go to xunit, as in: tests/run.sh -class '*Outbox*'
set -euo pipefail
cd "$(dirname "$0")/.."
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

install_packages() {
  local missing=() as_root=() package
  while read -r package; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done < tests/packages.txt
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo -n)
  echo "Installing ${missing[*]}" >&2
  if "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null; then
    return 0
  fi
  echo "Could not install ${missing[*]}; each test that needs one is named below." >&2
  [ -z "${CI:-}" ]
}

install_packages
dotnet build EdgeMonitor.sln --configuration Release --verbosity quiet --disable-build-servers

log=$(mktemp)
trap 'rm -f "$log"' EXIT
status=0
for project in tests/*.Tests tests/*.EndToEnd; do
  [ -d "$project" ] || continue
  "$project/bin/Release/net10.0/$(basename "$project")" -noLogo -noColor "$@" | tee -a "$log" || status=1
done

awk -F'[:,] *' '/ Total: .* Skipped: / { total += $2; failed += $6; errors += $4; skipped += $8 }
  END { printf "%d passed, %d failed, %d skipped\n", total - failed - skipped, failed + errors, skipped }' "$log"
exit $status
