// SPDX-License-Identifier: BSD-2-Clause
// The files of a numbered input, such as f%03d.mm21, which are read as one.
#pragma once

#include <sys/stat.h>

#include <cstdint>
#include <string>
#include <vector>

namespace detile::cli {

struct InputPart {
    std::string path;
    struct stat status;
    int64_t start; ///< In the whole.

    int64_t end() const { return start + status.st_size; }
};

/// In the order of their numbers, with a warning if those have gaps. There are none if `path` is
/// the name of a file as it stands, or has no place for a number.
std::vector<InputPart> parts_of(const std::string &path);

} // namespace detile::cli
