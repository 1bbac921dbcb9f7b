// SPDX-License-Identifier: BSD-2-Clause
// What a file's name and first bytes say of it.
#include "tiling/read/advice.hpp"
#include "tiling/read/stream.hpp"

#include <detile/file.h>

namespace detile {
namespace {

/// Without its dot. The query of a URL is no part of the name.
std::string_view extension_of(std::string_view path)
{
    if (path.find("://") != std::string_view::npos)
        path = path.substr(0, path.find('?'));
    const size_t dot = path.rfind('.');
    return dot == std::string_view::npos ? std::string_view() : path.substr(dot + 1);
}

/// The tiling that the picture clearly has, if that is not `named`.
const DetileTiling *other_tiling(DetileLayout request, const DetileTiling *named,
                                 Evidence &evidence)
{
    request.tiling = named;
    try {
        check_partial_request(request, Log());
    } catch (const Error &) {
        return nullptr; // The reader will refuse the same, in its own words.
    }
    const std::optional<measure::Entry> better = measure::judge(request, evidence, true).better;
    // No picture tells whether Cb or Cr comes first.
    const auto look = [](const Tiling &tiling) {
        return std::tuple(tiling.is_linear() ? nullptr : &tiling, tiling.arrangement,
                          tiling.packing);
    };
    const bool is_other =
        better && !better->raw && look(*better->format().tiling) != look(tiling_of(named));
    return is_other ? better->layout.tiling : nullptr;
}

/// The share of bytes that are close to the one `distance` before. Runs of 0x00 and 0xff are left
/// out, since coded streams are filled with those.
double smooth_share(std::span<const uint8_t> bytes, size_t distance)
{
    constexpr int small_step = 8; // Noise takes one in 15 of its steps so small.
    size_t counted = 0;
    size_t smooth = 0;
    for (size_t i = distance; i < bytes.size(); i++) {
        const int step = std::abs(bytes[i] - bytes[i - distance]);
        if (step == 0 && (bytes[i] == 0 || bytes[i] == 0xff))
            continue;
        counted++;
        smooth += step <= small_step ? 1 : 0;
    }
    return counted == 0 ? 0 : static_cast<double>(smooth) / static_cast<double>(counted);
}

/// Every packing of samples repeats after four bytes or after five.
double smoothness(std::span<const uint8_t> bytes, size_t most)
{
    bytes = bytes.first(std::min(bytes.size(), most));
    return std::max(smooth_share(bytes, 4), smooth_share(bytes, 5));
}

} // namespace
} // namespace detile

using namespace detile;

const DetileTiling *detile_file_tiling(const char *path)
{
    const DetileTiling *tiling = nullptr;
    if (path)
        guarded(Log(), [&] { tiling = find_tiling(extension_of(path)); });
    return tiling;
}

DetileStatus detile_file_request(DetileLayout *request, const char *path, const DetileInput *input,
                                 const DetileLog *log)
{
    const Log messages(log);
    return guarded(messages, [&] {
        const DetileTiling *named = detile_file_tiling(path);
        if (required(request, "request").tiling || !named)
            return;
        const DetileTiling *other = nullptr;
        if (required(input, "input").seek && !request->no_check) {
            Stream stream(*input);
            other = other_tiling(*request, named, stream);
            if (input->seek(input->opaque, 0) < 0)
                throw Error(DETILE_ERROR_IO, "cannot go back to the start of the input");
        }
        if (other)
            messages.warning("the file's name says ", named->name, ", but its picture is ",
                             other->name, ", and is read so; to go by the name, give ",
                             messages.option("tiling", named->name));
        else
            request->tiling = named;
    });
}

DetileLikeness detile_file_likeness(const uint8_t *start, size_t size)
{
    constexpr size_t header_bytes = 32;     // So few that the shortest header, PGM's, shows.
    constexpr size_t body_bytes = 64 << 10; // More would cost time, and tell nothing new.
    constexpr double uncompressed = 0.4;    // Packed samples with noisy low bits reach a half.
    constexpr double flat = 0.9;            // Text, even a list of times, stays well below.

    const std::span<const uint8_t> bytes(start, start ? size : 0);
    const double body = smoothness(bytes, body_bytes);
    if (body >= flat && smoothness(bytes, header_bytes) >= flat)
        return DETILE_LIKENESS_CERTAIN;
    return body >= uncompressed ? DETILE_LIKENESS_SOME : DETILE_LIKENESS_NONE;
}
