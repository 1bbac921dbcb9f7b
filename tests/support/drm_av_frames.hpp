// SPDX-License-Identifier: BSD-2-Clause
// DRM descriptors as FFmpeg's drm_prime frames.
#pragma once

#include "av/handles.hpp"
#include "tests/support/drm_frames.hpp"

namespace detile::test {

inline av::Frame av_frame_of(const DetileDrmFrame &drm)
{
    av::Frame frame = av::make_frame();
    frame->format = AV_PIX_FMT_DRM_PRIME;
    frame->width = drm.width;
    frame->height = drm.height;
    frame->buf[0] = av::allocated(av_buffer_allocz(sizeof(AVDRMFrameDescriptor)));
    frame->data[0] = frame->buf[0]->data;

    auto &descriptor = *reinterpret_cast<AVDRMFrameDescriptor *>(frame->data[0]);
    descriptor = {drm.object_count, {}, 1, {{drm.format, drm.plane_count}}};
    for (int i = 0; i < DETILE_DRM_MAX_PLANES; i++) {
        const auto [fd, size, modifier] = drm.objects[i];
        const auto [object, offset, pitch] = drm.planes[i];
        descriptor.objects[i] = {fd, static_cast<size_t>(size), modifier};
        descriptor.layers[0].planes[i] = {object, static_cast<ptrdiff_t>(offset),
                                          static_cast<ptrdiff_t>(pitch)};
    }
    return frame;
}

} // namespace detile::test
