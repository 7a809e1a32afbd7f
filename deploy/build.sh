#!/usr/bin/env bash
# Builds the native executable artifacts/RID/edgemonitor, and from it a tarball and a .deb in artifacts/.
set -euo pipefail
cd "$(dirname "$0")/.."
source deploy/need.sh

rid=${1:-}
case $rid in
  linux-x64) arch=amd64 triple=x86_64-linux-gnu ;;
  linux-arm64) arch=arm64 triple=aarch64-linux-gnu ;;
  *) echo "Usage: deploy/build.sh linux-x64|linux-arm64" >&2; exit 2 ;;
esac

cross=()
need clang binutils libc6-dev
if [ "$(dpkg --print-architecture)" != "$arch" ]; then
  need "gcc-${triple//_/-}" "libc6-dev-$arch-cross"
  cross=("-p:ObjCopyName=$triple-objcopy")
fi

out=artifacts/$rid
rm -rf "$out"
dotnet publish src/EdgeMonitor --configuration Release --runtime "$rid" --output "$out" --artifacts-path artifacts/build \
  --disable-build-servers -p:PublishAot=true "${cross[@]}"
mv "$out/edgemonitor.dbg" "artifacts/edgemonitor-$rid.dbg"
rm -f "$out"/*.pdb "$out"/*.xml
cat LICENSE deploy/package/notices.txt src/EdgeMonitor/Web/Dashboard/vendor/uPlot.LICENSE src/EdgeMonitor.Reports/Trips/Pdf/Fonts/LICENSE > "$out/LICENSE"
version=$(sed -n 's:.*<Version>\(.*\)</Version>.*:\1:p' Directory.Build.props)
tar --create --gzip --owner=0 --group=0 --file "artifacts/edgemonitor-$version-$rid.tar.gz" --directory artifacts --transform "s/^$rid/edgemonitor/" "$rid"

root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
chmod 755 "$root"
install -D -m 755 -t "$root/usr/lib/edgemonitor" "$out/edgemonitor"
install -D -m 644 -t "$root/usr/lib/edgemonitor" "$out"/*.so
install -D -m 644 -t "$root/lib/systemd/system" deploy/package/edgemonitor.service
install -D -m 644 -t "$root/lib/udev/rules.d" deploy/package/70-edgemonitor.rules
install -D -m 644 -t "$root/etc/edgemonitor" deploy/package/edgemonitor.yaml
install -D -m 644 "$out/LICENSE" "$root/usr/share/doc/edgemonitor/copyright"
cp -r docs "$root/usr/share/doc/edgemonitor/"
install -d "$root/usr/bin"
ln -s ../lib/edgemonitor/edgemonitor "$root/usr/bin/edgemonitor"
install -D -m 755 -t "$root/DEBIAN" deploy/package/{postinst,prerm,postrm}
echo /etc/edgemonitor/edgemonitor.yaml > "$root/DEBIAN/conffiles"

# The executable needs the C library that it was linked against, or a later one.
glibc=$(grep -aoh 'GLIBC_2\.[0-9]*' "$out/edgemonitor" "$out"/*.so | sort -V | tail -1)
sed -e "s/@VERSION@/$version/; s/@ARCH@/$arch/; s/@GLIBC@/${glibc#GLIBC_}/; s/@SIZE@/$(du -sk "$root" | cut -f1)/" deploy/package/control > "$root/DEBIAN/control"
dpkg-deb -Zxz --root-owner-group --build "$root" "artifacts/edgemonitor_${version}_$arch.deb"
