// SPDX-License-Identifier: BSD-2-Clause
// What a host's DRM frame holds, from its layers and from what the user says.
#include "tiling/drm/layout.hpp"
#include "tiling/drm/names.hpp"
#include "tiling/layout/geometry.hpp"

#include <detile/host.h>

namespace detile {
namespace {

/// A format whose planes VAAPI and Vulkan export as a layer each.
struct Layered {
    std::string_view pixel_format;
    const char *whole;
    size_t planes;
    const char *luma;
    std::string_view chroma; ///< Exporters disagree on which of the two names a pair has.

    bool has(std::span<const uint32_t> layers) const
    {
        const auto is_chroma = [&](uint32_t layer) {
            return layer == fourcc(chroma) || layer == fourcc(chroma.substr(chroma.size() - 4));
        };
        return layers.size() == planes && layers.front() == fourcc(luma) &&
               std::ranges::all_of(layers.subspan(1), is_chroma);
    }
};

constexpr Layered layered_formats[] = {
    {"nv12", "NV12", 2, "R8  ", "GR88 RG88"},   {"nv21", "NV21", 2, "R8  ", "GR88 RG88"},
    {"yuv420p", "YU12", 3, "R8  ", "R8  "},     {"yuvj420p", "YU12", 3, "R8  ", "R8  "},
    {"p010le", "P010", 2, "R16 ", "GR32 RG32"}, {"yuv420p10le", "S010", 3, "R16 ", "R16 "},
};

/// The layers of 4:2:2 and 4:4:4 are those of 4:2:0, so only the pixel format tells them apart.
uint32_t whole_format(std::span<const uint32_t> layers, const char *pixel_format)
{
    if (layers.size() == 1 || detile_host_drm_format(layers.front(), 2) == layers.front())
        return layers.front();
    for (const Layered &format : layered_formats) {
        if ((!pixel_format || format.pixel_format == pixel_format) && format.has(layers))
            return fourcc(format.whole);
    }
    throw Error(DETILE_ERROR_UNSUPPORTED, "the DRM frame ",
                pixel_format ? concat("is ", pixel_format, " in") : "has", " the layers ",
                join(layers, ", ", drm_format_name),
                ", but detile takes only 4:2:0 with 8 or 10 bits");
}

/// For a frame that does not say how it is laid out.
Modifier modifier_for(const DetileLayout &request, uint32_t format, const Log &log)
{
    if (!request.tiling)
        throw Error(
            DETILE_ERROR_UNSUPPORTED,
            "the DRM frame does not say how it is laid out (DRM_FORMAT_MOD_INVALID): name "
            "its tiling, as in ",
            log.option("tiling", linear_tiling(format) ? linear_tiling(format)->name : "NAME"),
            " for plain rows");
    const Tiling &tiling = tiling_of(request);
    if (tiling.has_blocks())
        candidates(request, log);
    if (tiling.arrangement == Arrangement::interleaved ||
        (drm_format(tiling) != format && linear_tiling(format) != &tiling))
        throw Error(DETILE_ERROR_ARGUMENT, "a DRM frame of the format ", drm_format_name(format),
                    " cannot have ", log.option("tiling", tiling.name));
    return Modifier::of(request);
}

} // namespace
} // namespace detile

using namespace detile;

uint32_t detile_host_drm_format(uint32_t first, int layers)
{
    if (layers > 1 && first == fourcc("R8  "))
        return fourcc(layers == 2 ? "NV12" : "YU12");
    if (layers > 1 && first == fourcc("R16 "))
        return fourcc(layers == 2 ? "P010" : "S010");
    return first;
}

DetileStatus detile_host_drm_frame(DetileDrmFrame *frame, const uint32_t *layers, int count,
                                   const char *pixel_format, const DetileLayout *request,
                                   const DetileLog *log)
{
    return guarded(Log(log), [&] {
        check_drm_counts(required(frame, "frame"));
        if (count < 1)
            throw Error(DETILE_ERROR_DATA, "the DRM frame has no layers");
        frame->format =
            whole_format({&required(layers, "layers"), static_cast<size_t>(count)}, pixel_format);
        DetileLayout sized = required(request, "request");
        sized.width = frame->width;
        sized.height = frame->height;
        for (DetileDrmObject &object : std::span(frame->objects).first(frame->object_count)) {
            if (Modifier{object.modifier}.is_invalid())
                object.modifier = modifier_for(sized, frame->format, Log(log)).value;
        }
    });
}
