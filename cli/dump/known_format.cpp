// SPDX-License-Identifier: BSD-2-Clause
#include "cli/dump/known_format.hpp"

#include "av/probing.hpp"

extern "C" {
#include <libavformat/avformat.h>
}

namespace detile::cli {
namespace {

using namespace std::string_view_literals;

constexpr size_t probed_bytes = 256 * 1024;

/// Dumps are large, and are often passed on packed.
constexpr struct {
    std::string_view magic;
    const char *name;
} archives[] = {{"\x1f\x8b\x08"sv, "gzip"},
                {"\xfd\x37zXZ\0"sv, "xz"},
                {"\x28\xb5\x2f\xfd"sv, "zstd"},
                {"PK\x03\x04"sv, "zip"},
                {"7z\xbc\xaf\x27\x1c"sv, "7z"}};

} // namespace

std::optional<KnownFormat> known_format(Input &input)
{
    const std::span<const uint8_t> start = input.peek(probed_bytes);
    const std::string_view text(reinterpret_cast<const char *>(start.data()), start.size());
    for (const auto &archive : archives) {
        if (text.starts_with(archive.magic))
            return KnownFormat{archive.name, "a compressed archive", false};
    }
    if (start.empty() || av::starts_flat(start))
        return std::nullopt;

    std::vector<uint8_t> padded(start.begin(), start.end());
    padded.resize(start.size() + AVPROBE_PADDING_SIZE);
    const AVProbeData data{"", padded.data(), static_cast<int>(start.size())};
    // Raw bytes reach a lower score by chance; from here on FFmpeg would not ask for a name either.
    int score = AVPROBE_SCORE_EXTENSION - 1;
    const AVInputFormat *format = av_probe_input_format2(&data, 1, &score);
    if (!format)
        return std::nullopt;
    return KnownFormat{format->name, format->long_name ? format->long_name : format->name, true};
}

} // namespace detile::cli
