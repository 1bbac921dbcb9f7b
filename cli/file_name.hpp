// SPDX-License-Identifier: BSD-2-Clause
// What an input's name and first bytes mean to detile convert.
#pragma once

#include "cli/dump/known_format.hpp"
#include "cli/terminal.hpp"

#include <detile/avformat.h>
#include <detile/file.h>

#include <filesystem>

namespace detile::cli {

/// `request`, with the tiling that the patched FFmpeg would take from the file's name.
inline DetileLayout with_tiling_of_name(DetileLayout request, const std::string &path, Input &input)
{
    if (!detile_file_tiling(path.c_str()) || known_format(input))
        return request;
    DetileAvSource source{};
    const DetileInput bytes = detile_av_source_input(&source, input.io());
    const DetileStatus status =
        detile_file_request(&request, path.c_str(), &bytes, terminal().sink());
    if (status < 0)
        input.check_complete();
    av::check_logged(status);
    return request;
}

/// Returns `open()`. If that cannot make frames of a file that is something else, says what it is.
/// It is tried all the same, since frames may stand behind a container's header.
template <typename Open>
auto explain_known_format(const Input &input, Open open)
{
    try {
        return open();
    } catch (const av::Failure &failure) {
        std::error_code ignored;
        if (failure.code() != AVERROR_INVALIDDATA ||
            !std::filesystem::is_regular_file(input.name(), ignored))
            throw;
        Input again(input.name());
        const std::optional<KnownFormat> known = known_format(again);
        if (!known)
            throw;
        const char *advice = !known->is_media        ? "unpack it first"
                             : known->name == "mpeg" ? "'detile vbi' reads a PVR recording"
                                                     : "ffmpeg reads it as it is";
        throw std::runtime_error(concat(input.name(), " is not raw frames, but ",
                                        known->description, " (", known->name, "): ", advice));
    }
}

} // namespace detile::cli
