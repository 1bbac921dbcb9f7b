# shellcheck shell=bash
# SPDX-License-Identifier: BSD-2-Clause
# Getting source packages. Their lists are kept in a private folder, $apt_dir, so that the system's
# stay as they are and root is not needed.
# shellcheck disable=SC2154 # The script that reads this sets apt_dir.

# Makes $apt_dir, with no sources in $apt_dir/sources.list.d and an empty $apt_dir/log.
start_private_apt() {
    rm -rf "$apt_dir/sources.list.d"
    mkdir -p "$apt_dir"/{sources.list.d,lists/partial,cache/archives/partial}
    : >"$apt_dir/log"
}

# private_apt apt-get|apt-cache ARGUMENT...
private_apt() {
    "$1" -o Dir::Etc::sourcelist=/dev/null -o Dir::Etc::sourceparts="$apt_dir/sources.list.d" \
        -o Dir::State::lists="$apt_dir/lists" -o Dir::Cache="$apt_dir/cache" \
        -o APT::Sandbox::User="$(id -un)" "${@:2}"
}

# Many repositories have no source packages, so their errors do not matter.
update_private_apt() {
    private_apt apt-get update -qq >>"$apt_dir/log" 2>&1 || true
}
