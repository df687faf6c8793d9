#!/usr/bin/env bash
# Installs the package in three ways, and runs it away from the checkout.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

"${PYTHON:-python3}" -m venv venv
pip() { venv/bin/python -m pip --disable-pip-version-check --quiet "$@"; }
pip install build
venv/bin/python -m build --outdir dist "$checkout" >/dev/null

check() {
  pip install "$@"
  venv/bin/hopdist sample max --n 2000 --beta 20 --seed 1 --output graph.txt
  venv/bin/hopdist compare graph.txt --threads 2 | grep '^ *mean'
  venv/bin/python -c 'import hopdist as hd; print("OpenMP:", hd._core.has_openmp)
assert round(hd.MaxGraphon(512, 8).giant_fraction(), 5) == 0.82921'
  pip uninstall --yes hopdist
}

check dist/*.whl
check dist/*.tar.gz --no-cache-dir -Ccmake.define.HOPDIST_OPENMP=OFF
check "git+file://$checkout"
