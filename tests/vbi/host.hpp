// SPDX-License-Identifier: BSD-2-Clause
// Plays the part of a program stream demuxer towards DetileVbiDemuxer.
#pragma once

#include "tests/support/log_recorder.hpp"
#include "tests/vbi/synth.hpp"

#include <algorithm>
#include <cstring>
#include <memory>
#include <stdexcept>

namespace detile::test {

struct Delivery {
    size_t stream;
    int64_t time;
    int64_t duration;
    std::string data;
    size_t before_frame; ///< The frame that the host was about to deliver.
};

class Host {
public:
    enum class Input { file, pipe };

    Host(const std::vector<Script> &scripts, Input input, unsigned streams = DETILE_VBI_STREAM_TEXT,
         int service = DETILE_VBI_SERVICE_AUTO)
        : input_(input)
    {
        for (const Script &script : scripts)
            for (int frame = 0; frame < script.frames; frame++) {
                starts_.push_back(std::ssize(bytes_));
                bytes_ = std::move(bytes_) + script.frame_bytes(frame);
            }
        starts_.push_back(std::ssize(bytes_));
        recorded_ = bytes_.size();
        DetileVbiDemuxer *made = nullptr;
        check(detile_vbi_demuxer_create(streams, service, input == Input::file ? read : nullptr,
                                        this, log.get(), &made));
        demuxer_.reset(made);
        check(detile_vbi_demuxer_set_size(made, std::ssize(bytes_)));
    }

    /// Delivers frames up to `end`, or all of them and the end of the input.
    std::vector<Delivery> play(size_t end = SIZE_MAX, unsigned flags = DETILE_VBI_FOLLOW_JUMPS)
    {
        std::vector<Delivery> out;
        for (; frame_ < std::min(end, starts_.size() - 1); frame_++) {
            take(out, starts_[frame_], flags);
            if (input_ == Input::pipe)
                check(detile_vbi_demuxer_feed(
                    demuxer_.get(), bytes_.data() + starts_[frame_],
                    static_cast<size_t>(starts_[frame_ + 1] - starts_[frame_])));
        }
        if (end == SIZE_MAX)
            take(out, DETILE_VBI_END, flags);
        return out;
    }

    void seek(size_t frame, int64_t not_before = DETILE_VBI_NO_TIME)
    {
        frame_ = frame;
        check(detile_vbi_demuxer_seek(demuxer_.get(), starts_.at(frame), not_before));
    }

    /// Pretends that the file has been written only this far.
    void record_up_to(size_t frame) { recorded_ = static_cast<size_t>(starts_.at(frame)); }

    const DetileVbiStream *stream(size_t index) const
    {
        return detile_vbi_demuxer_stream(demuxer_.get(), index);
    }

    std::vector<std::string> titles() const
    {
        std::vector<std::string> list;
        while (const DetileVbiStream *next = stream(list.size()))
            list.emplace_back(next->title);
        return list;
    }

    void close() { demuxer_.reset(); }

    LogRecorder log;
    int64_t bytes_read = 0;

private:
    static void check(DetileStatus status)
    {
        if (status != DETILE_OK)
            throw std::runtime_error(detile_status_string(status));
    }

    /// In small pieces, so that a short recording is not read all at once.
    static size_t read(void *opaque, int64_t position, uint8_t *buffer, size_t size)
    {
        auto &self = *static_cast<Host *>(opaque);
        const size_t from = std::min(static_cast<size_t>(position), self.recorded_);
        size = std::min({size, self.recorded_ - from, size_t{2000}});
        std::memcpy(buffer, self.bytes_.data() + from, size);
        self.bytes_read += static_cast<int64_t>(size);
        return size;
    }

    void take(std::vector<Delivery> &out, int64_t position, unsigned flags)
    {
        for (;;) {
            const DetileVbiPacket *p = nullptr;
            check(detile_vbi_demuxer_next(demuxer_.get(), position, flags, &p));
            if (!p)
                return;
            out.push_back({p->stream, p->time, p->duration, {p->data, p->data + p->size}, frame_});
        }
    }

    Input input_;
    Bytes bytes_;
    size_t recorded_;
    std::vector<int64_t> starts_;
    size_t frame_ = 0;
    std::unique_ptr<DetileVbiDemuxer, void (*)(DetileVbiDemuxer *)> demuxer_{
        nullptr, detile_vbi_demuxer_destroy};
};

} // namespace detile::test
