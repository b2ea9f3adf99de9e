#!/usr/bin/env bash
# Runs pytest on the package in python/, with the libraries of $BU_BUILD_DIR, from the project's top.
set -euo pipefail

environment=$BU_BUILD_DIR/python-tests
(
    flock 9
    if ! cmp -s tests/python/requirements.txt "$environment/requirements.txt"; then
        python3 -m venv "$environment"
        "$environment/bin/pip" install --quiet --requirement tests/python/requirements.txt
        cp tests/python/requirements.txt "$environment"
    fi
) 9>"$environment.lock"

if [[ ${BU_SANITIZE:-} == ON ]]; then
    LD_PRELOAD="$(cc -print-file-name=libasan.so) $(cc -print-file-name=libstdc++.so)"
    export LD_PRELOAD ASAN_OPTIONS=detect_leaks=0 # Python keeps much until it ends
fi
PYTHONPATH=$PWD/python BU_LIBRARY_DIR=$BU_BUILD_DIR/lib exec "$environment/bin/python" -m pytest "$@"
