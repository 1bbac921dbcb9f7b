# shellcheck shell=bash
# SPDX-License-Identifier: BSD-2-Clause
# What every script starts with.

set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
jobs=${DETILE_JOBS:-$(nproc)}
# Python sets LC_CTYPE for its children, and so a build that a test starts would miss the cache.
export CCACHE_SLOPPINESS=${CCACHE_SLOPPINESS:-locale}

say() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
}

die() {
    say "$@"
    exit 1
}

# Prints the comment at the top of the running script.
help() {
    sed -n '3,/^$/s/^# \{0,1\}//p' "$0"
}

bad_usage() {
    say "$@"
    help >&2
    exit 2
}

# logged LOG COMMAND...: runs quietly, and shows the end of the output if it fails.
logged() {
    local log=$1
    shift
    "$@" >"$log" 2>&1 && return
    tail -n 40 "$log" >&2
    die "'$1' failed; all its output is in $log"
}

# cmake_build DIR [CMAKE ARGUMENT...]: configures this project, and builds $targets or all of it.
# Builds with the same flags share their objects through ccache. CCACHE_BASEDIR would undo that,
# because it makes paths relative, and the build folders lie at different depths.
cmake_build() {
    local dir=$1 extra=() wanted
    read -r -a wanted <<<"${targets:-all}"
    shift
    mkdir -p "$dir"
    if [[ ! -e $dir/CMakeCache.txt ]]; then
        if command -v ninja >/dev/null; then extra+=(-G Ninja); fi
        if command -v ccache >/dev/null; then extra+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
    fi
    extra+=(${DETILE_WERROR:+"-DDETILE_WERROR=$DETILE_WERROR"})
    logged "$dir/configure.log" cmake -S "$root" -B "$dir" "${extra[@]}" "$@"
    logged "$dir/build.log" cmake --build "$dir" --parallel "$jobs" --target "${wanted[@]}"
}

# as_root COMMAND...: runs it as root, with no questions from the packages that it may install.
as_root() {
    local sudo=()
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "there is no sudo here; as root, run: $*"
        sudo=(sudo)
    fi
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive "$@"
}

is_installed() {
    [[ $(dpkg-query -W -f ' ${db:Status-Status}' "$1" 2>/dev/null) == *" installed"* ]]
}

# need GROUP...: installs what is missing of those groups in scripts/lib/packages.txt.
need() {
    local group package missing=()
    if ! command -v dpkg-query >/dev/null; then
        say "no dpkg here, so install the '$*' packages of scripts/lib/packages.txt yourself"
        return
    fi
    for group in "$@"; do
        while read -r package; do
            is_installed "$package" || missing+=("$package")
        done < <(awk -v group="$group:" '$1 == group { for (i = 2; i <= NF; i++) print $i }' \
            "$root/scripts/lib/packages.txt")
    done
    ((${#missing[@]})) || return 0

    say "installing ${missing[*]}"
    ((EUID == 0)) || command -v sudo >/dev/null || die "as root, run: apt-get install ${missing[*]}"
    # One unreachable source need not stop us: the installation says if a package is missing.
    as_root apt-get update -qq >&2 || say "apt-get update failed; going on"
    as_root apt-get install -qq -y --no-install-recommends "${missing[@]}" >/dev/null
}

# The distribution's Python, which has the packages that need() installs.
python() {
    PYTHONDONTWRITEBYTECODE=1 /usr/bin/python3 "$@"
}

# ffmpeg_work PREFIX [CROSS]: the folder in which build-ffmpeg builds for that absolute prefix.
ffmpeg_work() {
    echo "$root/build/ffmpeg-work/${1##*/}-$(sha256sum <<<"$1 ${2-}" | cut -c 1-8)"
}
