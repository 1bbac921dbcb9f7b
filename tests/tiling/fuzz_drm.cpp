// SPDX-License-Identifier: BSD-2-Clause
// Any descriptor that the library accepts must keep its reads inside the objects.
#include "tests/support/drm_frames.hpp"
#include "tests/support/guarded_buffer.hpp"
#include "tiling/convert/untile.hpp"
#include "tiling/drm/layout.hpp"

#include <drm_fourcc.h>
#include <fuzzer/FuzzedDataProvider.h>

using namespace detile;
using namespace detile::test;

namespace {

constexpr int object_size = 1 << 18;

int64_t number(FuzzedDataProvider &data, int usual_most)
{
    return data.ConsumeIntegralInRange(0, 7) == 7 ? data.ConsumeIntegral<int64_t>()
                                                  : data.ConsumeIntegralInRange(0, usual_most);
}

uint64_t modifier(FuzzedDataProvider &data)
{
    const uint64_t vendor = data.ConsumeIntegralInRange(0, 12);
    const uint64_t kind = data.ConsumeIntegralInRange(0, 5);
    return vendor << 56 | kind | static_cast<uint64_t>(number(data, 600)) << 8;
}

/// A mapping ends on a page boundary with who knows what after it. These end at a guard.
void untile_between_guards(const DetileDrmFrame &frame, const DetilePicture &to)
{
    static const GuardedBuffer buffer(object_size);
    std::vector<SourcePlane> planes;
    for (const auto &[object, plane] : drm_planes(frame))
        planes.push_back({plane, buffer.place(frame.objects[object].size, Guard::end)});
    untile_frame(linear_planes(to, frame.width, frame.height), drm_source(frame.format, planes),
                 {});
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const MemoryObject memory(random_bytes(object_size));
    FuzzedDataProvider data(bytes, size);
    DetileDrmFrame frame{static_cast<int>(number(data, 500)), static_cast<int>(number(data, 200)),
                         data.PickValueInArray({DRM_FORMAT_NV12, DRM_FORMAT_P030, DRM_FORMAT_NV15,
                                                DRM_FORMAT_P010, DRM_FORMAT_YUV420, DRM_FORMAT_NV21,
                                                DRM_FORMAT_YVU420, drm_format_s010, ~0U})};
    frame.object_count = static_cast<int>(number(data, 4));
    frame.plane_count = static_cast<int>(number(data, 4));
    for (int i = 0; i < DETILE_DRM_MAX_PLANES; i++) {
        frame.objects[i] = memory.with(modifier(data));
        frame.objects[i].size = number(data, object_size);
        frame.planes[i] = {static_cast<int>(number(data, 1)), number(data, 65535),
                           number(data, 1024)};
    }

    LogRecorder log;
    DetileMapping *mapping = nullptr;
    if (detile_drm_map(&mapping, &frame, log.get()) != DETILE_OK)
        return 0;
    const PackedPicture to(data.PickValueInArray(all_formats), frame.width, frame.height);
    const DetileStatus status = detile_drm_untile(&to.picture, mapping, nullptr, log.get());
    detile_drm_unmap(mapping);

    for (DetileDrmObject &object : frame.objects)
        object.size = object.size == 0 ? object_size : std::min<uint64_t>(object.size, object_size);
    if (status == DETILE_OK)
        untile_between_guards(frame, to.picture);
    return 0;
}
