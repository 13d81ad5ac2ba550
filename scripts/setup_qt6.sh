#!/usr/bin/env bash
# setup_qt6.sh VENV: makes a venv with PyQt6, and none of the system's packages.
set -euo pipefail
wanted=$(dirname "$0")/../requirements-qt6.txt

if ! cmp -s "$wanted" "$1/requirements.txt"; then
    /usr/bin/python3 -m venv "$1"
    "$1/bin/python" -m pip install --quiet --only-binary :all: -r "$wanted"
    cp "$wanted" "$1/requirements.txt"
fi
