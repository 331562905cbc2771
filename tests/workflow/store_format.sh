#!/usr/bin/env bash
# Store a small build in the present format, for test_results.py. Do so once, when a format is released.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
python -m stablepop run --directory "$scratch" --locations JPN --years 1960 --analyses none --no-report
stored=$(dirname "$0")/format_$(python -c 'from stablepop.manifest import FORMAT_VERSION as v; print(v)')
rm -rf "$stored"
mkdir -p "$stored/tables"
cp "$scratch/results/manifest.json" "$stored"
cp "$scratch"/results/tables/*.parquet "$stored/tables"
