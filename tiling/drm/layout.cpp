// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/drm/layout.hpp"

#include "tiling/drm/names.hpp"
#include "tiling/layout/geometry.hpp"

namespace detile {
namespace {

/// Works out one plane of a frame.
class PlaneReader {
public:
    PlaneReader(const DetileDrmFrame &frame, int index)
        : frame_(frame), index_(index),
          given_(frame.planes[index]), modifier_{frame.objects[given_.object].modifier},
          rows_(index == 0 ? frame.height : divide_up(frame.height, 2)),
          samples_(index == 0 ? frame.width : round_up(frame.width, 2))
    {
        if (given_.offset < 0 || given_.offset > DETILE_MAX_FRAME_BYTES)
            refuse("offset ", given_.offset, " is out of range");
    }

    Plane read() const
    {
        if (const char *scheme = modifier_.compression())
            throw Error(DETILE_ERROR_UNSUPPORTED, "the frame is compressed with ", scheme,
                        ", which only its hardware can read: DRM modifier ", modifier_.name());
        const uint32_t format = frame_.format;
        if (const Tiling *tiling = linear_tiling(format); tiling && modifier_.is_linear())
            return linear(*tiling);
        if (modifier_.sand_width() != 0 && format == fourcc("NV12"))
            return sand(modifier_.sand_width() == 32 ? Packing::tile32 : Packing::tile64);
        if (modifier_.sand_width() == column_bytes && format == fourcc("P030"))
            return sand(Packing::sand30);
        if (const Tiling *tiling = modifier_.tiling(format))
            return tiled(*tiling);
        throw Error(DETILE_ERROR_UNSUPPORTED, "DRM format ", drm_format_name(format),
                    " with modifier ", modifier_.name(), " is not a layout that libdetile knows");
    }

private:
    template <typename... Parts>
    [[noreturn]] void refuse(const Parts &...parts) const
    {
        throw Error(DETILE_ERROR_DATA, "plane ", index_, " of the ", frame_.width, 'x',
                    frame_.height, " DRM frame: ", parts...);
    }

    void check_range(const char *name, int64_t value, int64_t least, int64_t unit = 1) const
    {
        if (value < least || value > DETILE_MAX_FRAME_BYTES || value % unit != 0)
            refuse(name, ' ', value, " is not possible; it must be at least ", least,
                   unit > 1 ? concat(" and a multiple of ", unit) : "");
    }

    void check_extent(int64_t bytes) const
    {
        const uint64_t size = frame_.objects[given_.object].size;
        if (bytes > DETILE_MAX_FRAME_BYTES || static_cast<uint64_t>(given_.offset + bytes) > size)
            refuse("it needs ", bytes, " bytes from offset ", given_.offset, ", but object ",
                   given_.object, " has ", size);
    }

    Plane linear(const Tiling &tiling) const
    {
        const bool is_half = index_ > 0 && tiling.arrangement == Arrangement::planar;
        const int64_t row_bytes = tiling.shape().plain_row_bytes(is_half ? samples_ / 2 : samples_);
        check_range("pitch", given_.pitch, row_bytes);
        check_extent(given_.pitch * (rows_ - 1) + row_bytes);
        return linear_plane(tiling.packing, given_.pitch, given_.offset, row_bytes, rows_);
    }

    /// With a column height in the modifier the pitches mean nothing; without, they give it.
    Plane sand(Packing packing) const
    {
        const int width = modifier_.sand_width();
        const int64_t height = modifier_.sand_height() ? modifier_.sand_height() : given_.pitch;
        check_range("column height", height, rows_);
        const int64_t columns = divide_up(shape_of(packing).row_bytes(samples_), width);
        check_extent(((columns - 1) * height + rows_) * width);
        return column_plane(packing, width, height, given_.offset, columns * width, rows_);
    }

    Plane tiled(const Tiling &tiling) const
    {
        const Shape &shape = tiling.shape();
        const int unit = tiling.stride_unit();
        const int64_t least = tiling.least_stride(samples_);
        int64_t stride = given_.pitch;
        // MediaTek's driver counts a 10-bit pitch in samples. Where a pitch cannot be bytes, it is
        // taken that way.
        const bool is_mt2110 =
            tiling.packing == Packing::mt2110t || tiling.packing == Packing::mt2110r;
        if (is_mt2110 && stride >= samples_ && stride <= DETILE_MAX_FRAME_BYTES &&
            stride % shape.group_samples == 0 && (stride < least || stride % unit != 0))
            stride = shape.row_bytes(stride);
        check_range("pitch", stride, least, unit);

        const int tile_rows = index_ == 0 ? tiling.luma_tile_rows : tiling.chroma_tile_rows;
        const int64_t rows = round_up(rows_, tile_rows);
        check_extent(stride * rows);
        return tiled_plane(tiling, tile_rows, given_.offset, stride, rows);
    }

    const DetileDrmFrame &frame_;
    int index_;
    const DetileDrmPlane &given_;
    Modifier modifier_;
    int rows_;
    int samples_;
};

} // namespace

void check_drm_counts(const DetileDrmFrame &frame)
{
    if (std::min(frame.object_count, frame.plane_count) < 1 ||
        std::max(frame.object_count, frame.plane_count) > DETILE_DRM_MAX_PLANES)
        throw Error(DETILE_ERROR_DATA, "a DRM frame cannot have ", frame.object_count,
                    " objects and ", frame.plane_count, " planes");
    for (int i = 0; i < frame.plane_count; i++) {
        const int object = frame.planes[i].object;
        if (object < 0 || object >= frame.object_count)
            throw Error(DETILE_ERROR_DATA, "plane ", i, " of the DRM frame is in object ", object,
                        ", but there are only ", frame.object_count);
    }
}

std::vector<DrmPlane> drm_planes(const DetileDrmFrame &frame)
{
    check_picture_size(frame.width, frame.height);
    check_drm_counts(frame);
    // Luma comes first, so that a compressed frame is refused as that, whatever planes it has.
    std::vector<DrmPlane> planes{{frame.planes[0].object, PlaneReader(frame, 0).read()}};
    const Tiling *linear = linear_tiling(frame.format);
    const int expected = linear && linear->arrangement == Arrangement::planar ? 3 : 2;
    if (frame.plane_count != expected)
        throw Error(DETILE_ERROR_DATA, "DRM format ", drm_format_name(frame.format), " has ",
                    expected, " planes, not ", frame.plane_count);
    for (int i = 1; i < expected; i++)
        planes.push_back({frame.planes[i].object, PlaneReader(frame, i).read()});
    return planes;
}

SourceFrame drm_source(uint32_t format, std::span<const SourcePlane> planes)
{
    const Tiling *linear = linear_tiling(format);
    return {planes[0], planes[1], planes.size() > 2 ? std::optional(planes[2]) : std::nullopt,
            linear && linear->cr_first};
}

} // namespace detile
