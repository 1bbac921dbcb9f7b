// SPDX-License-Identifier: BSD-2-Clause
// The C++ face of DetileLog.
#pragma once

#include "base/text.hpp"

#include <detile/common.h>

#include <algorithm>

namespace detile {

/// One option as the user would type it. `name` is FFmpeg's spelling, such as "buffer_height".
inline std::string spell_option(DetileOptionStyle style, std::string name, std::string_view value)
{
    if (style == DETILE_OPTIONS_KEY_VALUE)
        return concat(name, '=', value);
    if (style == DETILE_OPTIONS_FFMPEG)
        return concat('-', name, ' ', value);
    std::replace(name.begin(), name.end(), '_', '-');
    return concat("--", name, ' ', value);
}

class Log {
public:
    Log() = default;
    explicit Log(const DetileLog *sink) : sink_(sink ? *sink : DetileLog{}) {}

    void write(DetileLogLevel level, const char *message) const
    {
        if (sink_.write)
            sink_.write(sink_.opaque, level, message);
    }

    template <typename... Parts>
    void warning(const Parts &...parts) const
    {
        write(DETILE_LOG_WARNING, concat(parts...).c_str());
    }

    template <typename... Parts>
    void info(const Parts &...parts) const
    {
        write(DETILE_LOG_INFO, concat(parts...).c_str());
    }

    template <typename... Parts>
    void verbose(const Parts &...parts) const
    {
        write(DETILE_LOG_VERBOSE, concat(parts...).c_str());
    }

    template <typename Value>
    std::string option(std::string name, const Value &value) const
    {
        return spell_option(sink_.option_style, std::move(name), concat(value));
    }

    /// What stands between two options.
    const char *separator() const
    {
        return sink_.option_style == DETILE_OPTIONS_KEY_VALUE ? ":" : " ";
    }

    DetileOptionStyle option_style() const { return sink_.option_style; }
    const DetileLog *sink() const { return &sink_; }

private:
    DetileLog sink_{};
};

} // namespace detile
