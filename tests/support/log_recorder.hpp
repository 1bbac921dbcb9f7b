// SPDX-License-Identifier: BSD-2-Clause
// A DetileLog that keeps what it is told.
#pragma once

#include <detile/common.h>

#include <string>

namespace detile::test {

class LogRecorder {
public:
    LogRecorder() = default;
    LogRecorder(const LogRecorder &) = delete;
    LogRecorder &operator=(const LogRecorder &) = delete;

    const DetileLog *get() const { return &log_; }

    /// The messages of each level, a line each.
    std::string errors;
    std::string warnings;
    std::string notes;

private:
    static void write(void *opaque, DetileLogLevel level, const char *message)
    {
        auto &self = *static_cast<LogRecorder *>(opaque);
        std::string &others = level == DETILE_LOG_WARNING ? self.warnings : self.notes;
        (level == DETILE_LOG_ERROR ? self.errors : others).append(message).append("\n");
    }

    DetileLog log_{write, this, DETILE_OPTIONS_KEY_VALUE};
};

} // namespace detile::test
