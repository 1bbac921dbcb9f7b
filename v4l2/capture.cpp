// SPDX-License-Identifier: BSD-2-Clause
// The C face of a capture.
#include "tiling/layout/options.hpp"
#include "v4l2/negotiation.hpp"
#include "v4l2/tags.hpp"
#include "v4l2/timeline.hpp"

#include <chrono>
#include <utility>

using namespace detile;
using namespace detile::v4l2;

namespace {

Rate rate_of(const DetileCaptureInfo &info)
{
    return {info.tags.rate_num, info.tags.rate_den};
}

Pace pace_of(const Node &node, const DetileCaptureInfo &info)
{
    if (!info.has_rate)
        return Pace::unknown;
    return node.standard() != 0 ? Pace::fixed : Pace::nominal;
}

/// Warns once of each long wait for a frame.
class Silence {
public:
    explicit Silence(Rate rate) : seconds_(std::max<int64_t>(3, int64_t{3} * rate.den / rate.num))
    {
    }

    void end() { since_.reset(); }

    void go_on(const Node &node, const Log &log)
    {
        const auto now = std::chrono::steady_clock::now();
        if (!since_) {
            since_ = now;
            is_told_ = false;
        } else if (now - *since_ >= seconds_ && !std::exchange(is_told_, true)) {
            log.warning(node.name(), " has given no frame for ", seconds_.count(),
                        " s; check that its input has a signal");
        }
    }

private:
    std::chrono::seconds seconds_;
    std::optional<std::chrono::steady_clock::time_point> since_;
    bool is_told_ = false;
};

} // namespace

struct DetileCapture {
    DetileCapture(Node opened, const DetileCaptureRequest &request, const Log &messages)
        : log(messages), node(std::move(opened)),
          format(negotiate_format(node, request.layout, log)),
          places(frame_format(format, request.layout, log)),
          info(describe_video(
              node, format, places.layout,
              negotiate_rate(node, make_rate(request.rate_num, request.rate_den), log))),
          timeline(rate_of(info), pace_of(node, info), log), silence(rate_of(info)),
          transfer(start_transfer(node, places))
    {
        const bool streams = node.can(V4L2_CAP_STREAMING);
        log.verbose("capturing ", info.layout.width, 'x', info.layout.height, " from ", node.name(),
                    streams ? " by streaming: " : " by read(): ", describe(info.layout, log));
        if (!info.has_rate && !streams)
            log.warning(node.name(), " tells neither its rate nor its frames' times; taking ",
                        rate_of(info).text(), " frames a second");
    }

    DetileStatus read(uint8_t *buffer, size_t size, DetileCaptureFrame &frame)
    {
        if (size < static_cast<uint64_t>(info.layout.frame_bytes))
            throw Error(DETILE_ERROR_ARGUMENT, "the buffer has ", size, " bytes, but a frame has ",
                        info.layout.frame_bytes);
        const Delivery delivery = transfer->next(buffer);
        if (delivery.kind == Delivery::Kind::end)
            return DETILE_END;
        const std::optional<DetileCaptureFrame> place =
            delivery.kind == Delivery::Kind::nothing_yet ? std::nullopt : timeline.add(delivery);
        if (!place) {
            silence.go_on(node, log);
            return DETILE_AGAIN;
        }
        silence.end();
        frame = *place;
        return DETILE_OK;
    }

    Log log;
    Node node;
    v4l2_format format;
    FrameFormat places;
    DetileCaptureInfo info;
    Timeline timeline;
    Silence silence;
    std::unique_ptr<Transfer> transfer;
};

DetileStatus detile_capture_check(int fd, const char *name, const DetileTiling *tiling,
                                  const DetileLog *log)
{
    return guarded(Log(log), [&] { choose_fourcc(Node(fd, &required(name, "name")), tiling); });
}

DetileStatus detile_capture_open(DetileCapture **capture, int fd, const char *name,
                                 const DetileCaptureRequest *request, const DetileLog *log)
{
    return guarded(Log(log), [&] {
        required(capture, "capture") = nullptr;
        *capture = new DetileCapture(Node(fd, &required(name, "name")),
                                     required(request, "request"), Log(log));
    });
}

void detile_capture_close(DetileCapture *capture)
{
    if (!capture)
        return;
    guarded(Log(), [&] {
        capture->transfer->report(capture->log);
        capture->timeline.report();
    });
    delete capture;
}

const DetileCaptureInfo *detile_capture_info(const DetileCapture *capture)
{
    return &capture->info;
}

DetileStatus detile_capture_read(DetileCapture *capture, uint8_t *buffer, size_t size,
                                 DetileCaptureFrame *frame)
{
    DetileStatus result = DETILE_OK;
    const DetileStatus status = guarded(capture ? capture->log : Log(), [&] {
        result = required(capture, "capture")
                     .read(&required(buffer, "buffer"), size, required(frame, "frame"));
    });
    return status < 0 ? status : result;
}
