// SPDX-License-Identifier: BSD-2-Clause
// The pack scanner and the clock, through both objects of the C API.
#include "tests/vbi/fuzz/require.hpp"

#include <detile/vbi.h>

#include <algorithm>
#include <map>
#include <span>

namespace {

using Bytes = std::span<const uint8_t>;

int64_t decode(Bytes input, size_t piece)
{
    DetileVbiDecoder *decoder = nullptr;
    require(detile_vbi_decoder_create(~0U, DETILE_VBI_MARKUP_ASS, nullptr, &decoder) == DETILE_OK,
            "create");
    for (size_t at = 0; at < input.size(); at += piece)
        require(detile_vbi_decoder_feed(decoder, &input[at], std::min(piece, input.size() - at)) ==
                    DETILE_OK,
                "feed");
    require(detile_vbi_decoder_finish(decoder) == DETILE_OK, "finish");
    while (const DetileVbiEvent *event = detile_vbi_decoder_next(decoder))
        require(event->time >= 0 || event->type >= DETILE_VBI_EVENT_CLOCK, "no negative time");

    const DetileVbiSummary *summary = nullptr;
    require(detile_vbi_decoder_summary(decoder, &summary) == DETILE_OK, "summary");
    const int64_t packets = summary->packets;
    detile_vbi_decoder_destroy(decoder);
    return packets;
}

size_t read_at(void *opaque, int64_t position, uint8_t *buffer, size_t size)
{
    const Bytes input = *static_cast<const Bytes *>(opaque);
    const Bytes rest = input.subspan(std::min(static_cast<size_t>(position), input.size()));
    size = std::min({size, rest.size(), size_t{300}});
    std::copy_n(rest.begin(), size, buffer);
    return size;
}

/// Plays from `from` to the end, and returns the number of data packets.
int64_t play(DetileVbiDemuxer *demuxer, int64_t from, int64_t size, bool follow_jumps)
{
    const unsigned flags = follow_jumps ? DETILE_VBI_FOLLOW_JUMPS : 0;
    int64_t count = 0;
    std::map<size_t, int64_t> last;
    for (int64_t position = from;;) {
        const DetileVbiPacket *packet = nullptr;
        require(detile_vbi_demuxer_next(demuxer, position, flags, &packet) == DETILE_OK, "next");
        if (!packet && position == DETILE_VBI_END)
            return count;
        if (!packet) {
            position = position + 200 < size ? position + 200 : DETILE_VBI_END;
            continue;
        }
        count += detile_vbi_demuxer_stream(demuxer, packet->stream)->kind == DETILE_VBI_STREAM_DATA;
        int64_t &previous = last.try_emplace(packet->stream, packet->time).first->second;
        require(follow_jumps || packet->time >= previous, "times never go back");
        previous = packet->time;
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Bytes input(data, size);
    const int64_t packets = decode(input, size + 1);
    require(decode(input, size % 61 + 1) == packets, "the size of the pieces does not matter");

    DetileVbiDemuxer *demuxer = nullptr;
    require(detile_vbi_demuxer_create(15, 0, read_at, &input, nullptr, &demuxer) == DETILE_OK,
            "create");
    require(play(demuxer, 0, std::ssize(input), false) == packets, "no packet is dropped");
    const int64_t middle = std::ssize(input) / 2;
    require(detile_vbi_demuxer_seek(demuxer, middle, middle * 100) == DETILE_OK, "seek");
    play(demuxer, middle, std::ssize(input), true);
    detile_vbi_demuxer_destroy(demuxer);
    return 0;
}
