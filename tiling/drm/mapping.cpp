// SPDX-License-Identifier: BSD-2-Clause
// A hardware frame, checked and mapped for untiling.
#include "base/error.hpp"
#include "tiling/convert/untile.hpp"
#include "tiling/drm/cache.hpp"
#include "tiling/drm/layout.hpp"

#include <optional>

using namespace detile;

struct DetileMapping {
    DetileMapping(DetileDrmFrame frame, DetileDrmCache *cache, const void *pool)
        : width(frame.width), height(frame.height)
    {
        check_drm_counts(frame);
        std::vector<DrmObject> objects;
        for (int i = 0; i < frame.object_count; i++)
            frame.objects[i].size = objects.emplace_back(frame.objects[i]).size;
        const std::vector<DrmPlane> checked = drm_planes(frame);
        if (cache)
            cache->start_frame({pool, width, height, frame.format, frame.objects[0].modifier});

        std::vector<SourcePlane> planes;
        for (const auto &[index, plane] : checked) {
            const DrmObject &object = objects[index];
            if (!reads[index])
                reads[index].emplace(object.fd, cache ? cache->map(object) : object.map());
            planes.push_back({plane, reads[index]->bytes()});
        }
        source = drm_source(frame.format, planes);
    }

    int width;
    int height;
    std::optional<CpuRead> reads[DETILE_DRM_MAX_PLANES];
    SourceFrame source;
};

DetileStatus detile_drm_map_cached(DetileMapping **mapping, DetileDrmCache *cache, const void *pool,
                                   const DetileDrmFrame *frame, const DetileLog *log)
{
    return guarded(Log(log), [&] {
        required(mapping, "mapping") = nullptr;
        *mapping = new DetileMapping(required(frame, "frame"), cache, pool);
    });
}

DetileStatus detile_drm_map(DetileMapping **mapping, const DetileDrmFrame *frame,
                            const DetileLog *log)
{
    return detile_drm_map_cached(mapping, nullptr, nullptr, frame, log);
}

void detile_drm_unmap(DetileMapping *mapping)
{
    delete mapping;
}

int detile_drm_depth(const DetileMapping *mapping)
{
    return mapping->source.luma.plane.shape().depth;
}

DetileStatus detile_drm_untile(const DetilePicture *to, const DetileMapping *from,
                               const DetileOptions *options, const DetileLog *log)
{
    return guarded(Log(log), [&] {
        const SourceFrame &source = required(from, "the mapping").source;
        check_output_format(required(to, "the picture").format, detile_drm_depth(from),
                            "the DRM frame");
        untile_frame(linear_planes(*to, from->width, from->height), source,
                     options ? *options : DetileOptions{});
    });
}
