// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/read/checker.hpp"
#include "tiling/read/choice.hpp"
#include "tiling/read/frame_places.hpp"

#include <limits>
#include <utility>

using namespace detile;

struct DetileReader {
    DetileReader(const DetileLayout &request, const DetileInput &input,
                 const DetileReaderOptions &options, const Log &messages)
        : log(messages), advisor(log, options.skipped_bytes), stream(input),
          choice(*choose_layout(request, stream, false, advisor)), layout(choice.layout),
          resync(options.resync != 0), places(choice, request, resync, stream, advisor)
    {
        if (!choice.is_checked)
            checker.emplace(request, layout, advisor);
        // So that a short pipe fails here, as a file does.
        if (!stream.has_random_access())
            stream.read(choice.header, layout.frame_bytes);
        if (const auto size = stream.size()) {
            frame_count = frames_in(*size);
            if (frame_count == 0)
                throw less_than_one_frame(*size, layout);
        }
    }

    int64_t frames_in(int64_t size) const
    {
        return (size - choice.header + places.spare_bytes()) / layout.frame_bytes;
    }

    bool read(std::span<uint8_t> buffer)
    {
        if (ended)
            return false;
        check_frame(layout, buffer.size(), log);
        const std::span<uint8_t> frame = buffer.first(static_cast<size_t>(layout.frame_bytes));
        const size_t got = places.read(next, frame);
        if (got + static_cast<size_t>(places.spare_bytes()) >= frame.size()) {
            std::ranges::fill(frame.subspan(got), 0);
            check(frame);
            report_slip();
            return true;
        }
        ended = !stream.has_random_access();
        if (next == 0)
            throw less_than_one_frame(static_cast<int64_t>(got), layout);
        // With frames that are too long, the second may be no more than this.
        if (checker)
            checker->finish(frame.first(got));
        report_slip();
        if (got > 0 && !std::exchange(warned, true))
            log.warning("the input ends in mid-frame: the last ", got, " bytes, of a frame of ",
                        layout.frame_bytes, ", are left out after ", next,
                        next == 1 ? " whole frame" : " whole frames");
        return false;
    }

    void check(std::span<const uint8_t> frame)
    {
        if (!checker)
            return;
        checker->see(frame);
        // With a wrong layout every frame may seem out of step, and one warning is enough.
        if (checker->has_objected() && !resync)
            places.stop_watching();
    }

    /// Frames of the wrong length fall out of step too, so the checker has the first word.
    void report_slip()
    {
        const std::optional<std::string> slip = places.take_slip();
        if (slip && checker)
            checker->finish();
        if (slip && !(checker && checker->has_objected()))
            log.warning(*slip);
        if (checker && checker->is_done())
            checker.reset();
    }

    void seek(int64_t index)
    {
        if (!stream.has_random_access())
            throw Error(DETILE_ERROR_UNSUPPORTED, "the input cannot seek");
        if (index < 0 || index >= std::numeric_limits<int64_t>::max() / 4 / layout.frame_bytes)
            throw Error(DETILE_ERROR_ARGUMENT, "there is no frame ", index);
        next = index;
    }

    Log log;
    Advisor advisor;
    Stream stream;
    Choice choice;
    DetileLayout layout;
    bool resync;
    FramePlaces places;
    std::optional<Checker> checker;
    int64_t frame_count = -1;
    int64_t next = 0;
    bool ended = false;
    bool warned = false;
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
    // The frames that were read may have been too few for a verdict.
    if (reader && reader->checker)
        guarded(Log(), [&] { reader->checker->finish(); });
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

DetileStatus detile_reader_seek_nearest(DetileReader *reader, int64_t index, int64_t size)
{
    const int64_t frames = reader->frames_in(std::clamp<int64_t>(size, 0, INT64_MAX / 2));
    return detile_reader_seek(reader, std::max<int64_t>(std::min(index, frames - 1), 0));
}
