// SPDX-License-Identifier: BSD-2-Clause
// detile convert, on a V4L2 node.
#include "cli/device/device.hpp"
#include "cli/device/frame_queue.hpp"
#include "cli/interrupt.hpp"
#include "cli/terminal.hpp"

#include <detile/avformat_capture.h>

#include <cmath>
#include <thread>

namespace detile::cli {
namespace {

/// It holds 25, 30 and 30000/1001 frames a second exactly, and MPEG-4 takes nothing much finer.
constexpr AVRational clock_base{1, 60000};

// An output with a fixed rate is out of time once it is this far from the driver's clock.
constexpr double drift_seconds = 0.5;
constexpr double drift_share = 0.01;

/// After an interrupt, the frames that are waiting in the driver are still taken: at most a queue.
constexpr int longest_backlog = 32;

// What the queue holds. ivtv itself has room for a tenth of a second.
constexpr int64_t queued_seconds = 5;
constexpr int64_t most_queued_bytes = int64_t{256} << 20;

/// How soon the reading thread notices that it is no longer wanted, or that the node is silent.
constexpr int wake_milliseconds = 100;

class Capture final : public FrameSource {
public:
    Capture(const Input &node, const DetileAvConfig &config, Timing timing, int64_t wanted)
        : timing_(timing), stream_(av::allocated(avformat_new_stream(context_.get(), nullptr)))
    {
        const DetileCaptureRequest request{config.layout, config.frame_rate.num,
                                           config.frame_rate.den};
        av::check_logged(detile_av_capture_open(&source_, node.descriptor(), node.name().c_str(),
                                                &request, &config.log));
        av::check_logged(detile_av_capture_describe(&source_, stream_, config.format, &config.log));
        const DetileCaptureInfo &info = *detile_capture_info(source_.capture);
        stream_->avg_frame_rate = {info.tags.rate_num, info.tags.rate_den};
        stream_->time_base = timing == Timing::clock ? clock_base : period();

        const int64_t frames = std::min(queued_seconds * info.tags.rate_num / info.tags.rate_den,
                                        most_queued_bytes / info.layout.frame_bytes);
        queue_.emplace(static_cast<size_t>(std::max<int64_t>(frames, 2)));
        reader_ = std::thread([this, fd = node.descriptor(), wanted] {
            result_ = av::guarded(terminal(), [&] { return read_node(fd, wanted); });
            queue_->close();
        });
    }
    Capture(const Capture &) = delete;
    Capture &operator=(const Capture &) = delete;

    ~Capture() override
    {
        is_unwanted_ = true;
        reader_.join();
        if (dropped_ > 0)
            guarded(Log(), [&] {
                terminal().warning("the output was too slow, and ", dropped_,
                                   dropped_ == 1 ? " frame was" : " frames were", " lost in all");
            });
    }

    const AVStream &video() const override { return *stream_; }
    void skip(int64_t count) override { read_past(count); }

    bool read(AVPacket &packet) override
    {
        av_packet_unref(&packet);
        const FrameQueue::Frame frame = queue_->pop();
        if (dropped_ == 0 && frame.dropped_before > 0)
            terminal().warning("the output cannot keep up, so frames are lost from frame ",
                               last_.index + 1, " on; raw video or a faster disk would help");
        dropped_ += frame.dropped_before;
        has_ended_ = !frame.packet;
        if (has_ended_)
            return false;
        av_packet_move_ref(&packet, frame.packet.get());
        stamp(packet, frame.index);
        return true;
    }

    void check_complete() const override
    {
        const double by_clock = av_q2d(av::microseconds) * static_cast<double>(last_.time);
        const double by_rate = av_q2d(period()) * static_cast<double>(last_.index);
        if (timing_ == Timing::frames &&
            std::abs(by_clock - by_rate) > drift_seconds + drift_share * by_clock)
            terminal().warning("the frames came at about ",
                               std::llround(static_cast<double>(last_.index) / by_clock),
                               " a second, and not at the ",
                               std::llround(av_q2d(stream_->avg_frame_rate)),
                               " expected; .mkv and .mp4 keep each frame's own time");
        if (has_ended_ && result_ != AVERROR_EOF)
            av::check_logged(result_);
    }

private:
    struct Source : DetileAvCapture {
        Source() : DetileAvCapture{} {}
        Source(const Source &) = delete;
        Source &operator=(const Source &) = delete;
        ~Source() { detile_av_capture_close(this); }
    };

    AVRational period() const { return av_inv_q(stream_->avg_frame_rate); }

    /// On its own thread. Returns why it ended.
    int read_node(int fd, int64_t wanted)
    {
        for (int backlog = longest_backlog; wanted > 0 && backlog > 0 && !is_unwanted_;) {
            const bool is_ending = interrupted();
            backlog -= is_ending ? 1 : 0;
            av::Packet packet = av::make_packet();
            const int result = detile_av_capture_read(&source_, packet.get());
            if (result == 0)
                wanted -= queue_->push({std::move(packet), source_.index}) ? 1 : 0;
            else if (result != AVERROR(EAGAIN))
                return result;
            else if (is_ending)
                break;
            else
                wait_for_input(fd, wake_milliseconds);
        }
        return AVERROR_EOF;
    }

    void stamp(AVPacket &packet, int64_t index)
    {
        if (last_pts_ < 0)
            first_ = {index, packet.pts};
        last_ = {index - first_.index, packet.pts - first_.time};
        last_pts_ =
            timing_ == Timing::frames
                ? last_.index
                : std::max(av_rescale_q(last_.time, av::microseconds, clock_base), last_pts_ + 1);
        packet.pts = packet.dts = last_pts_;
        packet.time_base = stream_->time_base;
    }

    Timing timing_;
    /// Only to own the stream, which cannot be made without one.
    av::FormatContext context_{av::allocated(avformat_alloc_context())};
    AVStream *stream_;

    Source source_;  ///< The reader's, once that has started.
    int result_ = 0; ///< The reader's, until it has closed the queue.
    std::optional<FrameQueue> queue_;
    std::atomic<bool> is_unwanted_ = false;
    std::thread reader_;

    bool has_ended_ = false;
    int64_t dropped_ = 0;
    DetileCaptureFrame first_{};
    DetileCaptureFrame last_{}; ///< Counted from the first.
    int64_t last_pts_ = -1;
};

} // namespace

std::unique_ptr<FrameSource> open_capture(const Input &node, const DetileAvConfig &config,
                                          Timing timing, int64_t wanted)
{
    return std::make_unique<Capture>(node, config, timing, wanted);
}

} // namespace detile::cli
