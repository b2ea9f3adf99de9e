#!/usr/bin/env bash
# Downloads each problem of a list as FOLDER/NAME.mps.gz. Call it through ./quickstart netlib.
# Usage: fetch.sh LIST FOLDER
set -euo pipefail

readonly list=$1 folder=$2 mirror=${BU_NETLIB_URL:-}
host=${mirror:-https://raw.githubusercontent.com}
# Exit codes of curl.
readonly not_found=22 no_file=37 no_ranges=33

say() { echo "netlib: $*" >&2; }

# The checksum is of the file as published, which may be the plain text.
is_genuine() {
    [[ -f $1 ]] || return 1
    [[ $(sha256sum <"$1") == "$2 "* ]] || [[ $(gzip -dc <"$1" 2>/dev/null | sha256sum) == "$2 "* ]]
}

# Goes on where an earlier try has stopped, and gives up on a transfer that stalls.
download() {
    local progress=(--silent)
    [[ ! -t 2 ]] || progress=(--progress-bar)
    curl --fail --location --globoff "${progress[@]}" --connect-timeout 20 --speed-limit 1 --speed-time 60 \
        --continue-at - --output "$2" --write-out '%{errormsg}' --url "$1" </dev/null
}

# Leaves the problem in $part, or else the cause in $cause. A server that cannot be reached would be
# the same for all problems, so that ends the script.
fetch_from() {
    local url=$1 checksum=$2 code=0 was_begun=false
    [[ ! -s $part ]] || was_begun=true
    cause=$(download "$url" "$part") || code=$?
    is_genuine "$part" "$checksum" && return
    if ((code != 0 && code != not_found && code != no_file && code != no_ranges)); then
        say "cannot get $url: ${cause:-curl failed with exit code $code}"
        say "run this again to go on, or set BU_NETLIB_URL to a mirror"
        exit 1
    fi
    rm -f -- "$part"
    if $was_begun; then
        fetch_from "$url" "$checksum"
        return
    fi
    ((code)) || cause="its SHA-256 is not $checksum"
    cause="$url: $cause"
    return 1
}

# A mirror has the paths of the public host, or else all the files in one folder.
fetch() {
    local name=$1 place=$2 checksum=$3 path first_cause=
    local paths=("$place")
    [[ -z $mirror ]] || paths+=("$name.mps.gz" "$name.mps")
    part=$folder/.$name.part
    for path in "${paths[@]}"; do
        if fetch_from "${host%/}/$path" "$checksum"; then
            gzip --test <"$part" 2>/dev/null || { gzip --no-name --force -- "$part" && part+=.gz; }
            mv -- "$part" "$folder/$name.mps.gz" || exit 1
            return
        fi
        [[ -n $first_cause && $cause != *SHA-256* ]] || first_cause=$cause
    done
    say "$first_cause"
    return 1
}

if [[ $host != *://* || $host == file://* ]]; then
    [[ -d ${host#file://} || $host == file://*%* ]] || { say "BU_NETLIB_URL: there is no folder ${host#file://}" && exit 2; }
    [[ $host == file://* ]] || host=file://$(realpath -- "$host" | sed 's/%/%25/g; s/#/%23/g; s/?/%3F/g')
fi
host=${host// /%20}
mkdir -p -- "$folder"
exec 9<"$folder"
flock 9
mapfile -t rows < <(tail -n +2 -- "$list")
missing=()
for at in "${!rows[@]}"; do
    IFS=, read -r name repository commit path checksum <<<"${rows[at]}"
    is_genuine "$folder/$name.mps.gz" "$checksum" && continue
    say "$((at + 1)) of ${#rows[@]}: $name"
    fetch "$name" "$repository/$commit/$path" "$checksum" || missing+=("$name")
done
if ((${#missing[@]})); then
    say "${#missing[@]} of the ${#rows[@]} problems are still missing: ${missing[*]}"
    exit 1
fi
say "all ${#rows[@]} problems are in $folder"
