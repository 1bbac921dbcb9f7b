// SPDX-License-Identifier: BSD-2-Clause
// A nameless temporary file, for what must be kept until the end of a recording of any length.
#pragma once

#include "cli/posix.hpp"

#include <cstdio>
#include <filesystem>
#include <memory>

namespace detile::cli {

/// TMPDIR, or else /tmp. It throws if that is no folder.
std::filesystem::path temporary_folder();

class Spool {
public:
    explicit Spool(const std::filesystem::path &folder = temporary_folder());

    void write(const void *data, size_t size);
    /// Ends the writing, or starts the reading again.
    void rewind();
    /// Fewer than `size` only at the end.
    size_t read(void *data, size_t size);

private:
    [[noreturn]] void fail() const;

    std::string folder_;
    std::unique_ptr<std::FILE, int (*)(std::FILE *)> file_{nullptr, std::fclose};
};

} // namespace detile::cli
