// SPDX-License-Identifier: BSD-2-Clause
// What the decoder and the filter share: pooled output frames, filled on slice threads.
#pragma once

#include "av/handles.hpp"
#include "filters/workers.hpp"

#include <detile/av/config.h>

#include <span>

namespace detile::av {

class Untiler {
public:
    explicit Untiler(const DetileAvConfig &config) : config_(config) {}

    Frame untile(std::span<const uint8_t> bytes, const DetileLayout &layout);
    /// As a packet of FFmpeg's rawvideo, which has no padding.
    Packet untile_packed(std::span<const uint8_t> bytes, const DetileLayout &layout);
    Frame untile(const DetileMapping &mapping, int width, int height);

private:
    using Convert = std::function<DetileStatus(const DetilePicture *, const DetileOptions *,
                                               const DetileLog *)>;

    Frame convert(int width, int height, int depth, const Convert &convert_slice);
    DetileFormat format_for(int depth) const;
    void fill(const DetilePicture &picture, int width, int height, const Convert &convert_slice);
    AVBufferRef *buffer_of(size_t size);
    Frame allocate(int width, int height, DetileFormat format);

    DetileAvConfig config_;
    BufferPool pool_;
    size_t pooled_size_ = 0;
    Workers workers_;
};

} // namespace detile::av
