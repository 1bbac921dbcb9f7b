// SPDX-License-Identifier: BSD-2-Clause
// The subcommands. They report failure by throwing: UsageError, or an Error or av::Failure for
// a wrong argument, is exit status 2; anything else is 1.
#pragma once

#include <detile/convert.h>

extern "C" {
#include <libavutil/pixfmt.h>
#include <libavutil/rational.h>
}

#include <limits>
#include <optional>
#include <stdexcept>
#include <string>

namespace detile::cli {

class Input;
struct VbiOptions;

class UsageError : public std::runtime_error {
public:
    using runtime_error::runtime_error;
};

struct Files {
    std::string in;
    std::string out;
    bool overwrite = false;
};

struct ConvertOptions {
    Files files;
    DetileLayout layout{};
    bool has_tiling = false; ///< It was given, if only as "auto", so IN's name says nothing.
    AVRational rate{0, 1};
    std::optional<int> container; ///< For video_format_for().
    std::optional<DetileFormat> format;
    std::optional<AVColorSpace> matrix;
    std::optional<AVColorRange> range;
    int64_t skip_bytes = 0;
    bool resync = false;
    int64_t start = 0; ///< Frames to leave out first.
    int64_t frames = std::numeric_limits<int64_t>::max();
    DetileCpu max_cpu = DETILE_CPU_AUTO;
};

struct TileOptions {
    Files files;
    DetileLayout layout{}; ///< With a size, the video is scaled to it.
};

struct ProbeOptions {
    std::string in;
    DetileLayout layout{}; ///< What the user knows; it may be all zero.
    int64_t skip_bytes = 0;
    bool json = false;
    std::string sheet; ///< A PNG file to write, or empty.
    bool overwrite = false;
};

void run_convert(const ConvertOptions &options);
void run_tile(const TileOptions &options);
void list_tilings();
void list_paddings();
void run_vbi(const VbiOptions &options);
void run_probe(const ProbeOptions &options);

/// `detile probe` on an MPEG program stream.
void probe_recording(Input &input, const ProbeOptions &options);
/// `detile probe` on anything else.
void probe_dump(Input &input, const ProbeOptions &options);

} // namespace detile::cli
