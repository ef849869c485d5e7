#!/bin/sh
# Runs the tests on the lowest version of each dependency that pyproject.toml allows.
# usage: sh packaging/test-lowest.sh FOLDER [pytest's arguments]
# FOLDER, outside the checkout, holds the environment and is reused. uv must be on PATH or in .venv.
set -eu

[ $# -ge 1 ] || { sed -n 's/^# //p' "$0" >&2; exit 2; }
mkdir -p -- "$1"
folder=$(CDPATH='' cd -- "$1" && pwd)
shift
cd -- "$(dirname -- "$0")/.."
PATH="$PATH:$PWD/.venv/bin"

[ -x "$folder/bin/python" ] || uv venv --quiet --python "${PYTHON:-python3.11}" "$folder"
# The tests' own tools have no bounds: they are installed second, and may change none of ours.
uv pip compile --quiet --python "$folder" --resolution lowest-direct --extra cluster \
    --no-header --no-annotate pyproject.toml >"$folder/lowest.txt"
uv pip install --quiet --python "$folder" --constraint "$folder/lowest.txt" --editable '.[test]'

# Its own cache of kernels, or two releases of numba would replace each other's.
export PATH="$folder/bin:$PATH" NUMBA_CACHE_DIR="$folder/kernels"
exec python -m pytest "$@"
