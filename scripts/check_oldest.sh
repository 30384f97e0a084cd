#!/usr/bin/env bash
# Test with the oldest version of each dependency that pyproject.toml names. Needs uv.
# Any arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
uv venv --quiet --python 3.11 "$scratch/venv"
. "$scratch/venv/bin/activate"
uv pip install --quiet --resolution lowest-direct --editable ".[test]"

pytest "$@"
