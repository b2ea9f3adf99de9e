#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Puts GLPK 5.0's tarball at TARGET: the one named, or Debian's, or the GNU mirror's.
# Usage: fetch.sh TARGET [NAMED_TARBALL]
set -euo pipefail

readonly checksum=4a1013eebb50f728fc601bdd833b0b2870333c3b3e5a816eeba921d95bec6f15
readonly target=$1 named=${2:-}

is_genuine() { [[ -f $1 && $(sha256sum <"$1") == "$checksum "* ]]; }

# apt works in a private folder, on deb-src twins of the machine's own sources.
from_debian() (
    command -v apt-get >/dev/null || return 1
    cd "$work"
    mkdir -p parts lists/partial cache
    for file in /etc/apt/sources.list /etc/apt/sources.list.d/*.{list,sources}; do
        [[ -r $file ]] || continue
        sed -E '/^deb-src/d; s/^deb([[:space:]])/deb-src\1/; s/^Types:.*/Types: deb-src/' \
            "$file" >"parts/${file##*/}"
    done
    local private=(-o Dir::Etc::sourcelist=/dev/null -o "Dir::Etc::sourceparts=$work/parts"
        -o "Dir::State::lists=$work/lists" -o "Dir::Cache=$work/cache")
    # A third party's source may well have no source packages.
    apt-get "${private[@]}" update || true
    apt-get "${private[@]}" source --download-only glpk && mv glpk_5.0.orig.tar.gz glpk.tar.gz
)

from_gnu() {
    local url=https://ftpmirror.gnu.org/gnu/glpk/glpk-5.0.tar.gz
    curl --fail --location --silent --show-error --connect-timeout 20 -o "$work/glpk.tar.gz" "$url"
}

if [[ -n $named ]]; then
    if ! is_genuine "$named"; then
        echo "$named is missing, or is not GLPK 5.0: its SHA-256 must be $checksum" >&2
        exit 1
    fi
    cp -- "$named" "$target"
    exit
fi
is_genuine "$target" && exit

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
has_fetched() { is_genuine "$work/glpk.tar.gz"; }
if { { from_debian && has_fetched; } || { from_gnu && has_fetched; }; } >"$work/log" 2>&1; then
    mv "$work/glpk.tar.gz" "$target"
    exit
fi
tail -n 20 "$work/log" >&2
echo "Could not get GLPK 5.0. Download glpk-5.0.tar.gz and set BU_GLPK_TARBALL to its path." >&2
exit 1
