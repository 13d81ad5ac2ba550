#!/usr/bin/env bash
# in_debian.sh SUITE COMMAND...: runs the command on a copy of the checkout, in a chroot of that Debian release.
set -euo pipefail
[ "$(id -u)" = 0 ] || exec sudo --preserve-env=CHROOTS "$0" "$@"
suite=$1
shift
root=$(cd "$(dirname "$0")/.." && pwd)
jail=${CHROOTS:-/var/tmp/thinning-planner}/$suite

if [ ! -e "$jail/.ready" ]; then
    command -v debootstrap >/dev/null || { apt-get update; apt-get install -y debootstrap; }
    mkdir -p "$jail"
    debootstrap --variant=minbase --include=make,ca-certificates,python3 "$suite" "$jail"
    touch "$jail/.ready"
fi

rm -rf "$jail/src"
mkdir -p "$jail/src/plugin"
git -C "$root" ls-files -z --cached --others --exclude-standard |
    tar -C "$root" --null --ignore-failed-read -T - -c | tar -C "$jail/src/plugin" -x
[ ! -d "$root/../shared/stands" ] || cp -r "$root/../shared" "$jail/src/shared"
cp /etc/resolv.conf /etc/hosts "$jail/etc/"
# pip inside must trust what the host trusts.
cp /etc/ssl/certs/ca-certificates.crt "$jail/host-certificates.crt"

# The mount lives in a namespace of its own, and ends with the command.
exec unshare --mount --fork sh -c 'mount -t proc proc "$0/proc" && exec chroot "$0" "$@"' "$jail" \
    env -i -C /src/plugin HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin VENV=/opt/venv PIP_CERT=/host-certificates.crt "$@"
