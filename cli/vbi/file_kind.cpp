// SPDX-License-Identifier: BSD-2-Clause
#include "cli/vbi/file_kind.hpp"

#include "vbi/teletext/coding.hpp"

#include <algorithm>

namespace detile::cli {
namespace {

using vbi::Bytes;

constexpr size_t head_size = 8192;

/// Packets have 188 bytes, or a few more in some recorders, and a file may start inside one.
bool is_transport_stream(Bytes head)
{
    constexpr uint8_t sync_byte = 0x47;
    for (const size_t packet : {188, 192, 204})
        for (size_t start = 0; start < packet && head.size() >= 5 * packet; start++) {
            size_t at = start;
            while (at < head.size() && head[at] == sync_byte)
                at += packet;
            if (at >= head.size())
                return true;
        }
    return false;
}

/// A line begins with two Hamming codes. Some programs write zeros for a line that is missing.
bool is_teletext(Bytes head)
{
    const auto is_code = [](uint8_t byte) {
        return std::ranges::count(vbi::hamming_codes, byte) > 0;
    };
    int lead = 0;
    for (; head.size() >= vbi::line_data_size; head = head.subspan(vbi::line_data_size))
        if (head[0] != 0 || head[1] != 0)
            lead += is_code(head[0]) && is_code(head[1]) ? 1 : -1;
    return lead > 0;
}

} // namespace

void FileKind::take(Bytes bytes)
{
    const Bytes wanted = bytes.first(std::min(bytes.size(), head_size - head_.size()));
    head_.insert(head_.end(), wanted.begin(), wanted.end());
    is_all_zeros_ = is_all_zeros_ && std::ranges::count(bytes, 0) == std::ssize(bytes);
}

const char *FileKind::describe() const
{
    constexpr uint8_t matroska[] = {0x1A, 0x45, 0xDF, 0xA3};
    if (is_all_zeros_)
        return head_.empty() ? "is empty" : "holds nothing but zeros";
    if (head_.size() >= std::size(matroska) &&
        std::equal(matroska, std::end(matroska), head_.begin()))
        return "is a Matroska file, not an MPEG program stream; ffmpeg can extract its subtitles";
    if (is_transport_stream(head_))
        return "is an MPEG transport stream, not a program stream; ffmpeg can extract its "
               "subtitles";
    if (is_teletext(head_))
        return "is a .t42 file of teletext lines, not an MPEG program stream";
    return nullptr;
}

} // namespace detile::cli
