// SPDX-License-Identifier: BSD-2-Clause
#include "filters/config.hpp"
#include "filters/untiler.hpp"

#include <detile/av/filter.h>

extern "C" {
#include <libavutil/pixdesc.h>
}

#include <deque>
#include <optional>

using namespace detile;

namespace {

/// What a layout was worked out for.
struct CarrierShape {
    explicit CarrierShape(const AVFrame &frame)
        : format(frame.format), width(frame.width), height(frame.height)
    {
    }
    bool operator==(const CarrierShape &) const = default;

    int format;
    int width;
    int height;
};

class CarrierPacker {
public:
    CarrierPacker() = default;
    CarrierPacker(const CarrierPacker &) = delete;
    CarrierPacker &operator=(const CarrierPacker &) = delete;
    ~CarrierPacker() { av_free(spare_); }

    /// They last until the next call.
    std::span<const uint8_t> bytes(const AVFrame &carrier)
    {
        const uint8_t *data = nullptr;
        const int size = av::check(detile_av_carrier_bytes(&data, &carrier, &spare_, &spare_size_),
                                   "cannot read the carrier");
        return {data, static_cast<size_t>(size)};
    }

private:
    uint8_t *spare_ = nullptr;
    unsigned spare_size_ = 0;
};

} // namespace

struct DetileAvFilter {
public:
    explicit DetileAvFilter(const DetileAvConfig &config) : config_(config), untiler_(config)
    {
        DetileFormat format{};
        av::check_logged(
            detile_av_output_format(&format, config.format, config.layout.tiling, &config.log));
        DetileDrmCache *cache = nullptr;
        av::check_logged(detile_drm_cache_open(&cache, &config.log));
        mappings_.reset(cache);
    }

    Log log() const { return Log(&config_.log); }

    int send(const AVFrame *frame)
    {
        if (ended_)
            return AVERROR_EOF;
        if (frame && examined_ < held_.size())
            return AVERROR(EAGAIN);
        if (frame && frame->format != AV_PIX_FMT_DRM_PRIME &&
            !detile_av_is_carrier(frame->format)) {
            const char *name = av_get_pix_fmt_name(static_cast<AVPixelFormat>(frame->format));
            throw av::Failure(AVERROR(EINVAL), "the input must be gray, nv12, yuv420p or drm_prime",
                              name ? concat(", not ", name) : "");
        }
        if (frame)
            held_.emplace_back(av::allocated(av_frame_clone(frame)));
        ended_ = !frame;
        return 0;
    }

    int receive(AVFrame &frame)
    {
        av_frame_unref(&frame);
        if (held_.empty() && !ended_)
            return AVERROR(EAGAIN);
        const bool is_drm = !held_.empty() && held_.front()->format == AV_PIX_FMT_DRM_PRIME;
        if (!is_drm)
            detile_drm_cache_clear(mappings_.get());
        if (held_.empty())
            return AVERROR_EOF;
        try {
            if (!is_drm && !find_layout())
                return AVERROR(EAGAIN);
        } catch (...) {
            take_first();
            throw;
        }
        const av::Frame input = take_first();
        const av::Frame output = is_drm ? untile_drm(*input) : untile_carrier(*input);
        av::check(detile_av_copy_props(output.get(), input.get()), "cannot copy the properties");
        av_frame_move_ref(&frame, output.get());
        return 0;
    }

    void flush()
    {
        held_.clear();
        examined_ = 0;
        ended_ = false;
        detile_drm_cache_clear(mappings_.get());
    }

private:
    av::Frame take_first()
    {
        av::Frame first = std::move(held_.front());
        held_.pop_front();
        examined_ = 0;
        return first;
    }

    DetileLayout request_for(const AVFrame &frame) const
    {
        DetileLayout request = config_.layout;
        if (request.width == 0) {
            request.width = frame.width;
            request.height = frame.height;
        }
        return request;
    }

    /// Whether the first frame held has a layout; if not, all that are held are flat.
    bool find_layout()
    {
        const CarrierShape shape(*held_.front());
        if (shape_ == shape)
            return true;
        // No more frames of this shape will come, so the last of them must decide.
        const bool is_last = ended_ || CarrierShape(*held_.back()) != shape;
        if (!is_last && examined_ == held_.size())
            return false;
        const size_t index = held_.size() - (CarrierShape(*held_.back()) != shape ? 2 : 1);

        const auto bytes = packer_.bytes(*held_[index]);
        const bool can_wait =
            !is_last && detile_av_can_wait(held_.size(), static_cast<int>(bytes.size()));
        DetileLayout layout = request_for(*held_.front());
        const DetileStatus status =
            detile_layout_from_frame(&layout, bytes.data(), bytes.size(), can_wait, &config_.log);
        if (status == DETILE_AGAIN) {
            examined_ = held_.size();
            return false;
        }
        av::check_logged(status);
        DetileChecker *checker = nullptr;
        av::check_logged(detile_checker_open(&checker, &config_.layout, &layout, &config_.log));
        checker_.reset(checker);
        layout_ = layout;
        shape_ = shape;
        return true;
    }

    av::Frame untile_carrier(const AVFrame &frame)
    {
        const std::span<const uint8_t> bytes = packer_.bytes(frame);
        detile_checker_see(checker_.get(), bytes.data(), bytes.size());
        return untiler_.untile(bytes, layout_);
    }

    av::Frame untile_drm(const AVFrame &frame)
    {
        const DetileLayout size = request_for(frame);
        DetileMapping *mapping = nullptr;
        av::check_logged(
            detile_av_drm_open(&mapping, mappings_.get(), &frame, &size, &config_.log));
        const std::unique_ptr<DetileMapping, av::Free<detile_drm_unmap>> owner(mapping);
        return untiler_.untile(*mapping, size.width, size.height);
    }

    DetileAvConfig config_;
    av::Untiler untiler_;
    CarrierPacker packer_;
    std::deque<av::Frame> held_;
    size_t examined_ = 0; ///< Of held_, those found to be flat.
    bool ended_ = false;
    std::optional<CarrierShape> shape_;
    DetileLayout layout_{};
    std::unique_ptr<DetileChecker, av::Free<detile_checker_close>> checker_;
    std::unique_ptr<DetileDrmCache, av::Free<detile_drm_cache_close>> mappings_;
};

int detile_av_filter_open(DetileAvFilter **filter, const DetileAvConfig *config)
{
    const DetileAvConfig settings = av::config_or_default(config);
    return av::guarded(Log(&settings.log), [&] {
        required(filter, "filter") = nullptr;
        *filter = new DetileAvFilter(settings);
        return 0;
    });
}

void detile_av_filter_close(DetileAvFilter **filter)
{
    delete *filter;
    *filter = nullptr;
}

int detile_av_filter_send(DetileAvFilter *filter, const AVFrame *frame)
{
    return av::guarded(filter->log(), [&] { return filter->send(frame); });
}

int detile_av_filter_receive(DetileAvFilter *filter, AVFrame *frame)
{
    return av::guarded(filter->log(),
                       [&] { return filter->receive(required(frame, "the frame")); });
}

void detile_av_filter_flush(DetileAvFilter *filter)
{
    filter->flush();
}
