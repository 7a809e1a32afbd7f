# Sourced by the other scripts. need PACKAGE... installs the Debian packages that are missing, and fails if it may not.
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

need() {
  local missing=() as_root=() package
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo -n)
  echo "Installing ${missing[*]}" >&2

  "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=300 install -y -qq --no-install-recommends "${missing[@]}" >/dev/null ||
    { echo "Could not install ${missing[*]}" >&2; return 1; }

  # Debian starts a server on installing it. Only the programs are wanted, and only those just installed are touched.
  for package in "${missing[@]}"; do
    case $package in
      mosquitto | prometheus | nats-server) [ ! -d /run/systemd/system ] || "${as_root[@]}" systemctl disable --now --quiet "$package" || true ;;
    esac
  done
}
