// SPDX-License-Identifier: BSD-2-Clause
// The tiling that an input's extension names.
#pragma once

#include "cli/dump/known_format.hpp"
#include "cli/terminal.hpp"

#include <detile/avformat.h>
#include <detile/file.h>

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

} // namespace detile::cli
