#!/usr/bin/env bash
# setup_core.sh VENV: makes a venv with what `core` and its tests need, and none of the system's packages.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
mkdir -p "$1"
venv=$(cd "$1" && pwd)
wanted=$(printf '%s\n' numpy scipy shapely && grep -E '^(pytest|hypothesis)==' "$root/requirements-dev.txt")

if [ "$wanted" != "$(cat "$venv/requirements.txt" 2>/dev/null)" ]; then
    python3 -m venv "$venv"
    # shellcheck disable=SC2086
    "$venv/bin/python" -m pip install --quiet $wanted
    echo "$wanted" >"$venv/requirements.txt"
fi

# The checkout is the package, whatever its folder is called.
mkdir -p "$venv/plugins"
ln -sfn "$root" "$venv/plugins/thinning_planner"
echo "$venv/plugins" >"$("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/thinning_planner.pth"
