// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/choice.hpp"
#include "tiling/stream.hpp"

#include <limits>
#include <utility>

using namespace detile;

struct DetileReader {
    DetileReader(const DetileLayout &request, const DetileInput &input, const Log &messages)
        : log(messages), stream(input), layout(*choose_layout(request, stream, false, log))
    {
        if (!stream.has_random_access())
            stream.read(0, layout.frame_bytes); // So that a short pipe fails here, as a file does.
        if (const auto size = stream.size()) {
            if (*size < layout.frame_bytes)
                throw less_than_one_frame(*size, layout);
            frame_count = *size / layout.frame_bytes;
        }
    }

    bool read(std::span<uint8_t> buffer)
    {
        if (ended)
            return false;
        check_frame(layout, buffer.size(), log);
        const auto got = static_cast<int64_t>(stream.take(
            next * layout.frame_bytes, buffer.first(static_cast<size_t>(layout.frame_bytes))));
        if (got == layout.frame_bytes)
            return true;
        ended = !stream.has_random_access();
        if (next == 0)
            throw less_than_one_frame(got, layout);
        if (got > 0 && !std::exchange(warned, true))
            log.warning("the input ends in mid-frame: the last ", got, " bytes, of a frame of ",
                        layout.frame_bytes, ", are left out after ", next,
                        next == 1 ? " whole frame" : " whole frames");
        return false;
    }

    void seek(int64_t index)
    {
        if (!stream.has_random_access())
            throw Error(DETILE_ERROR_UNSUPPORTED, "the input cannot seek");
        if (index < 0 || index >= std::numeric_limits<int64_t>::max() / layout.frame_bytes - 1)
            throw Error(DETILE_ERROR_ARGUMENT, "there is no frame ", index);
        next = index;
    }

    Log log;
    Stream stream;
    DetileLayout layout;
    int64_t frame_count = -1;
    int64_t next = 0;
    bool ended = false;
    bool warned = false;
};

DetileStatus detile_reader_open(DetileReader **reader, const DetileLayout *request,
                                const DetileInput *input, const DetileLog *log)
{
    return guarded(Log(log), [&] {
        required(reader, "reader") = nullptr;
        *reader =
            new DetileReader(required(request, "request"), required(input, "input"), Log(log));
    });
}

void detile_reader_close(DetileReader *reader)
{
    delete reader;
}

const DetileLayout *detile_reader_layout(const DetileReader *reader)
{
    return &reader->layout;
}

int64_t detile_reader_frame_count(const DetileReader *reader)
{
    return reader->frame_count;
}

DetileStatus detile_reader_read(DetileReader *reader, uint8_t *buffer, size_t size, int64_t *index)
{
    bool ended = false;
    const DetileStatus status = guarded(reader->log, [&] {
        ended = !reader->read({&required(buffer, "the buffer"), size});
        if (index)
            *index = reader->next;
        reader->next += ended ? 0 : 1;
    });
    return ended ? DETILE_END : status;
}

DetileStatus detile_reader_seek(DetileReader *reader, int64_t index)
{
    return guarded(reader->log, [&] { reader->seek(index); });
}
