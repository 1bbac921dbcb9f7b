// SPDX-License-Identifier: BSD-2-Clause
// Messages and progress, on standard error.
#pragma once

#include "base/log.hpp"

#include <chrono>

namespace detile::cli {

/// Prints libdetile's messages, and ours.
const Log &terminal();

/// Which messages are shown, FFmpeg's included.
void set_verbosity(DetileLogLevel level);

/// `text` with every control character but the newline made harmless for a terminal.
std::string printable(std::string_view text);

/// Writes a command's result to standard output, and throws if that fails.
void print_result(std::string_view text);

/// A line that is redrawn a few times a second, if standard error is a terminal.
class Progress {
public:
    /// `total` is negative if it is not known.
    Progress(std::string unit, int64_t total);
    Progress(const Progress &) = delete;
    Progress &operator=(const Progress &) = delete;
    ~Progress();

    void update(int64_t done);

private:
    std::string unit_;
    int64_t total_;
    bool enabled_;
    std::chrono::steady_clock::time_point next_draw_;
};

} // namespace detile::cli
