// SPDX-License-Identifier: BSD-2-Clause
// <detile/reader.h>
#include "tiling/read/cursor.hpp"

using namespace detile;

struct DetileReader : Cursor {
    using Cursor::Cursor;
};

DetileStatus detile_reader_open_with(DetileReader **reader, const DetileLayout *request,
                                     const DetileInput *input, const DetileReaderOptions *options,
                                     const DetileLog *log)
{
    return guarded(Log(log), [&] {
        required(reader, "reader") = nullptr;
        *reader = new DetileReader(required(request, "request"), required(input, "input"),
                                   options ? *options : DetileReaderOptions{}, Log(log));
    });
}

DetileStatus detile_reader_open(DetileReader **reader, const DetileLayout *request,
                                const DetileInput *input, const DetileLog *log)
{
    return detile_reader_open_with(reader, request, input, nullptr, log);
}

void detile_reader_close(DetileReader *reader)
{
    if (reader)
        guarded(Log(), [&] { reader->finish(); });
    delete reader;
}

const DetileLayout *detile_reader_layout(const DetileReader *reader)
{
    return &reader->layout();
}

int64_t detile_reader_frame_count(const DetileReader *reader)
{
    return reader->frame_count();
}

DetileStatus detile_reader_read(DetileReader *reader, uint8_t *buffer, size_t size, int64_t *index)
{
    bool ended = false;
    const DetileStatus status = guarded(reader->log(), [&] {
        ended = !reader->read({&required(buffer, "the buffer"), size});
        if (index)
            *index = reader->next() - (ended ? 0 : 1);
    });
    return ended ? DETILE_END : status;
}

DetileStatus detile_reader_seek(DetileReader *reader, int64_t index)
{
    return guarded(reader->log(), [&] { reader->seek(index); });
}

DetileStatus detile_reader_seek_nearest(DetileReader *reader, int64_t index, int64_t size)
{
    const int64_t frames = reader->frames_in(std::clamp<int64_t>(size, 0, INT64_MAX / 2));
    return detile_reader_seek(reader, std::max<int64_t>(std::min(index, frames - 1), 0));
}
