#!/usr/bin/env bash
# Builds everything and runs every test. Arguments go to xunit, as in: tests/run.sh -class '*Outbox*'
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/need.sh

mapfile -t packages < tests/packages.txt
if ! need "${packages[@]}"; then
  [ -z "${CI:-}" ] || exit 1
  echo "Each test that needs one of those is skipped, and named below." >&2
fi

dotnet build EdgeMonitor.sln --configuration Release --verbosity quiet --disable-build-servers

log=$(mktemp)
trap 'rm -f "$log"' EXIT
status=0
for project in tests/*.Tests tests/*.EndToEnd; do
  "$project/bin/Release/net10.0/$(basename "$project")" -noLogo -noColor "$@" | tee -a "$log" || status=1
done

awk -F'[:,] *' '/ Total: .* Skipped: / { total += $2; failed += $6; errors += $4; skipped += $8 }
  END { printf "%d passed, %d failed, %d skipped\n", total - failed - skipped, failed + errors, skipped }' "$log"
exit $status
