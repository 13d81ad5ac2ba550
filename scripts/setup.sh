#!/usr/bin/env bash
# Installs what is missing: QGIS and its Python libraries from the system's packages, the test tools into a venv.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
venv=$(realpath -m "${VENV:-$root/.venv}")
python=/usr/bin/python3  # QGIS's Python, which need not be the first on PATH

has_module() { "$python" -c "import importlib.util as u, sys; sys.exit(not u.find_spec('$1'))" 2>/dev/null; }

missing=()
has_module qgis || missing+=(python3-qgis)
command -v qgis >/dev/null || missing+=(qgis qgis-providers)
has_module scipy || missing+=(python3-scipy)
has_module shapely || missing+=(python3-shapely)
has_module matplotlib || missing+=(python3-matplotlib)  # for the benchmarks' pictures
has_module ensurepip || missing+=(python3-venv)
command -v git >/dev/null || missing+=(git)
command -v pdftotext >/dev/null || missing+=(poppler-utils)
[ -x /usr/lib/qt5/bin/lrelease ] || command -v lrelease-qt5 >/dev/null || missing+=(qttools5-dev-tools)
"$python" -c "import ctypes; ctypes.CDLL('libEGL.so.1')" 2>/dev/null || missing+=(libegl1)  # for PyQt6
[ -d /usr/share/fonts/truetype/dejavu ] || missing+=(fonts-dejavu-core)

if [ ${#missing[@]} -gt 0 ]; then
    if ! command -v apt-get >/dev/null; then
        echo "Set-up is automatic on Debian and Ubuntu only. Install the equivalents of: ${missing[*]}" >&2
        exit 1
    fi
    sudo=$([ "$(id -u)" = 0 ] || echo sudo)
    # One unreachable extra repository must not stop the install.
    $sudo apt-get update || true
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
fi

if ! cmp -s "$root/requirements-dev.txt" "$venv/requirements.txt"; then
    "$python" -m venv --system-site-packages "$venv"
    "$venv/bin/python" -m pip install --quiet -r "$root/requirements-dev.txt"
    cp "$root/requirements-dev.txt" "$venv/requirements.txt"
fi

# The checkout is the package, whatever its folder is called.
mkdir -p "$venv/plugins"
ln -sfn "$root" "$venv/plugins/thinning_planner"
echo "$venv/plugins" >"$("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/thinning_planner.pth"
