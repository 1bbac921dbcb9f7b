// SPDX-License-Identifier: BSD-2-Clause
// The numbers here are the kernel's ABI. They are spelt out so that the library builds without
// libdrm, whose header in many distributions lacks MediaTek's; the tests use the header's names.
#include "tiling/drm/layout.hpp"

#include "tiling/layout/geometry.hpp"

#include <cinttypes>
#include <cstdio>

namespace detile {
namespace {

constexpr uint32_t fourcc(const char *text)
{
    return text[0] | text[1] << 8 | text[2] << 16 | text[3] << 24;
}

enum class Vendor {
    intel = 0x01,
    qualcomm = 0x05,
    broadcom = 0x07,
    arm = 0x08,
    amlogic = 0x0a,
    mediatek = 0x0b
};

struct Modifier {
    uint64_t value;

    Vendor vendor() const { return static_cast<Vendor>(value >> 56); }
    bool is_linear() const { return value == 0; }
    /// The bytes across a SAND column, or zero for other modifiers.
    int sand_width() const
    {
        const auto kind = static_cast<int>(value & 0xff);
        return vendor() == Vendor::broadcom && kind >= 2 && kind <= 5 ? 8 << kind : 0;
    }
    int64_t sand_height() const { return static_cast<int64_t>(value >> 8 & 0xffffffffffff); }

    /// The name of a compression scheme, or null.
    const char *compression() const
    {
        // Of Intel's modifiers up to 17, all but X (1), Y (2), Yf (3) and Tile 4 (9).
        if (const uint64_t kind = value << 8 >> 8;
            vendor() == Vendor::intel && kind >= 4 && kind <= 17 && kind != 9)
            return "CCS";
        if (vendor() == Vendor::arm && (value >> 52 & 0xf) != 1)
            return (value >> 52 & 0xf) == 0 ? "AFBC" : "AFRC";
        if (vendor() == Vendor::qualcomm && (value & 0xff) == 1)
            return "UBWC";
        if (vendor() == Vendor::mediatek && (value >> 8 & 0xff) != 0)
            return "MT21C";
        return vendor() == Vendor::amlogic ? "Amlogic FBC" : nullptr;
    }

    std::string name() const
    {
        static constexpr const char *vendors[] = {"no vendor", "Intel",     "AMD",     "NVIDIA",
                                                  "Samsung",   "Qualcomm",  "Vivante", "Broadcom",
                                                  "Arm",       "Allwinner", "Amlogic", "MediaTek"};
        char hex[19];
        std::snprintf(hex, sizeof hex, "0x%016" PRIx64, value);
        const char *owner =
            value >> 56 < std::size(vendors) ? vendors[value >> 56] : "unknown vendor";
        return concat(hex, " (", value == 0x00ffffffffffffff ? "DRM_FORMAT_MOD_INVALID" : owner,
                      ')');
    }
};

std::string format_name(uint32_t format)
{
    std::string name;
    for (int shift = 0; shift < 32; shift += 8) {
        const auto c = static_cast<char>(format >> shift & 0x7f);
        name += c >= ' ' && c <= '~' ? c : '?';
    }
    return name;
}

/// The DRM format whose samples a tiling holds.
uint32_t drm_format(const Tiling &tiling)
{
    if (tiling.depth == 8)
        return fourcc("NV12");
    return tiling.packing == Packing::p010_4x4 ? fourcc("P010") : fourcc("NV15");
}

/// The linear layout of a DRM format, or null. Their fourccs are DRM's as well as V4L2's.
const Tiling *linear_tiling(uint32_t format)
{
    for (const Tiling &tiling : tilings()) {
        if (tiling.is_linear() && fourcc(tiling.fourcc) == format)
            return &tiling;
    }
    return nullptr;
}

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
        for (const Tiling &tiling : tilings()) {
            if (!modifier_.is_linear() && tiling.drm_modifier == modifier_.value &&
                drm_format(tiling) == format)
                return tiled(tiling);
        }
        throw Error(DETILE_ERROR_UNSUPPORTED, "DRM format ", format_name(format), " with modifier ",
                    modifier_.name(), " is not a layout that libdetile knows");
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
        const bool is_mt2110 = modifier_.vendor() == Vendor::mediatek && shape.depth == 10;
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
        throw Error(DETILE_ERROR_DATA, "DRM format ", format_name(frame.format), " has ", expected,
                    " planes, not ", frame.plane_count);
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
