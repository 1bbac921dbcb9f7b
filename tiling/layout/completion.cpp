// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/layout/completion.hpp"

#include "tiling/layout/options.hpp"

#include <numeric>

namespace detile {
namespace {

/// Samsung's MFC 5 makes room for a picture with margins, though its rows are no wider for them.
int64_t plane_with_margins(int64_t width, int64_t rows)
{
    return round_up(width, 128) * round_up(rows, 32);
}

int64_t trailer_bytes(Rule::Trailer trailer, const DetileLayout &layout, const Shape &shape)
{
    const int64_t width = layout.stride / shape.tile_bytes * shape.group_samples;
    const int64_t height = layout.buffer_height;
    const int64_t superblocks = divide_up(width, 64) * divide_up(height, 64);
    switch (trailer) {
    case Rule::Trailer::hevc_vectors:
        return width * height / 16;
    case Rule::Trailer::vp9_vectors:
        return 1024 * superblocks;
    case Rule::Trailer::av1_vectors:
        return 768 * superblocks + 512;
    case Rule::Trailer::low_bits:
        return round_up(width / 4, 32) * height * 3 / 2;
    default:
        return 0;
    }
}

/// The height of blocks comes before all else, since it chooses the row of the table.
DetileLayout with_block_height(DetileLayout request, const Rule &rule, const Log &log)
{
    const Tiling &tiling = tiling_of(request);
    if (!tiling.has_blocks())
        return request;
    if (request.column_height == 0)
        request.column_height = rule.block_rows != 0 ? rule.block_rows : tiling.luma_tile_rows;
    else if (request.column_height != tiling.luma_tile_rows)
        throw Error(DETILE_ERROR_ARGUMENT, log.option("column_height", request.column_height),
                    " is not possible for ", tiling.name,
                    ": a block has 8, 16, 32, 64, 128 or 256 rows, which is 8 for each GOB");
    return request;
}

/// Fills in a layout field by field, by one rule, and checks each field that was given.
/// No field exceeds 2^31 once it is settled, so no product of two can overflow.
class Completion {
public:
    Completion(const DetileLayout &request, const Rule &rule, Cut cut, const Log &log)
        : layout_(with_block_height(request, rule, log)), tiling_(tiling_of(layout_)), rule_(rule),
          cut_(cut), log_(log)
    {
        layout_.no_check = 0;
        layout_.padding = nullptr;
        layout_.interrupt = nullptr;
        settle_stride();
        settle_buffer_height();
        settle_column_height();
        settle_chroma_offset();
        settle_frame_bytes();
    }

    const DetileLayout &layout() const { return layout_; }

private:
    /// Takes `fallback` for a field that was not given, and refuses a given one that is less
    /// than `least` or no multiple of `unit`.
    void settle(const char *name, int64_t &field, int64_t fallback, int64_t least, int64_t unit = 1)
    {
        if (field == 0)
            field = fallback;
        if (std::max(field, least) > DETILE_MAX_FRAME_BYTES)
            throw Error(DETILE_ERROR_ARGUMENT, "with ", describe(layout_, log_), ", a frame needs ",
                        std::max(field, least), " bytes or more; the limit is ",
                        DETILE_MAX_FRAME_BYTES);
        if (field < least)
            refuse(name, field, "is too small", "the least that fits is", round_up(least, unit));
        if (field % unit != 0)
            refuse(name, field, concat("is not a multiple of ", unit), "the next that fits is",
                   round_up(field, unit));
    }

    /// For a field that follows from the others.
    void require(const char *name, int64_t &field, int64_t value)
    {
        if (field != 0 && field != value)
            refuse(name, field, "is not possible", "what fits is", value);
        field = value;
    }

    [[noreturn]] void refuse(const char *name, int64_t given, std::string_view fault,
                             const char *advice, int64_t fitting) const
    {
        const bool is_bytesperline = tiling_.arrangement == Arrangement::shared_columns &&
                                     name == std::string_view("stride");
        throw Error(DETILE_ERROR_ARGUMENT, log_.option(name, given), ' ', fault, " for ",
                    tiling_.name, " at ", layout_.width, 'x', layout_.height, "; ", advice, ' ',
                    log_.option(name, fitting),
                    is_bytesperline ? concat(" (V4L2's bytesperline for ", tiling_.fourcc, " is ",
                                             log_.option("column_height", given), ')')
                                    : "");
    }

    void settle_stride()
    {
        const int64_t padded =
            round_up(tiling_.least_stride(round_up(layout_.width, rule_.width_multiple)),
                     rule_.stride_multiple);
        settle("stride", layout_.stride, rule_.fixed_stride ? rule_.fixed_stride : padded,
               tiling_.least_stride(layout_.width), tiling_.stride_unit());
    }

    void settle_buffer_height()
    {
        const int64_t unit = tiling_.luma_tile_rows;
        const auto least = round_up<int64_t>(layout_.height, unit);
        int64_t fallback = round_up(least, std::lcm<int64_t>(unit, rule_.height_multiple));
        // In SAND, another field may say the same thing.
        if (tiling_.arrangement == Arrangement::shared_columns && layout_.chroma_offset > 0)
            fallback = round_up(divide_up(layout_.chroma_offset, column_bytes), unit);
        if (tiling_.arrangement == Arrangement::plane_columns && layout_.column_height > 0)
            fallback = round_up(layout_.column_height, unit);
        settle("buffer_height", layout_.buffer_height, std::max(fallback, least), least, unit);
    }

    void settle_column_height()
    {
        const int64_t rows = layout_.buffer_height;
        if (tiling_.arrangement == Arrangement::shared_columns)
            settle("column_height", layout_.column_height, rows * 3 / 2, rows * 3 / 2);
        else if (tiling_.arrangement == Arrangement::plane_columns)
            settle("column_height", layout_.column_height, rows, rows, 2);
        else if (layout_.column_height != 0 && !tiling_.has_blocks())
            throw Error(DETILE_ERROR_ARGUMENT, log_.option("column_height", layout_.column_height),
                        " means nothing for ", tiling_.name,
                        ", which has no columns; leave it out");
    }

    void settle_chroma_offset()
    {
        if (tiling_.arrangement == Arrangement::shared_columns) {
            require("chroma_offset", layout_.chroma_offset, column_bytes * layout_.buffer_height);
        } else if (tiling_.arrangement == Arrangement::interleaved) {
            require("chroma_offset", layout_.chroma_offset, 2 * layout_.stride);
        } else {
            const int64_t luma =
                layout_.stride * std::max(layout_.buffer_height, layout_.column_height);
            const int64_t room =
                rule_.has_margins ? plane_with_margins(layout_.width + 24, layout_.height + 16) : 0;
            const int64_t least = luma - (may_end_early() ? layout_.stride - layout_.width : 0);
            settle("chroma_offset", layout_.chroma_offset,
                   round_up(std::max(rule_.android_buffers ? least : luma, room),
                            rule_.plane_multiple),
                   least);
        }
    }

    void settle_frame_bytes()
    {
        const int64_t whole = whole_frame_bytes(layout_);
        const int64_t chroma = chroma_bytes(layout_);
        int64_t room = chroma;
        if (rule_.chroma_height_multiple > 1)
            room = round_up(chroma, layout_.stride * rule_.chroma_height_multiple);
        if (rule_.has_margins)
            room = std::max(room, plane_with_margins(layout_.width + 16, layout_.height / 2 + 4));

        int64_t least = whole - (cut_ == Cut::allowed ? bytes_to_spare() : 0);
        if (may_end_early()) {
            least = layout_.chroma_offset + android_buffer_bytes(layout_);
            room = rule_.android_buffers ? rule_.android_buffers * android_buffer_bytes(layout_)
                                         : room;
        }

        int64_t padded = whole - chroma + round_up(room, rule_.plane_multiple) +
                         trailer_bytes(rule_.trailer, layout_, tiling_.shape());
        if (rule_.trailer == Rule::Trailer::double_luma)
            padded = std::max(padded, 2 * layout_.stride * layout_.buffer_height);
        settle("frame_bytes", layout_.frame_bytes, round_up(padded, rule_.frame_multiple), least);
    }

    bool may_end_early() const
    {
        return (cut_ == Cut::allowed || rule_.android_buffers) && could_be_androids(layout_);
    }

    /// The last row of chroma tiles, if it ends the frame and the picture fills only a part of it.
    int64_t bytes_to_spare() const
    {
        const int tile_rows = tiling_.chroma_tile_rows;
        const int64_t rows = chroma_buffer_rows(layout_);
        const int64_t empty_rows = rows - divide_up(layout_.height, 2);
        // In Z order, an even number of rows of tiles ends with two that are mingled.
        const bool is_mingled =
            tiling_.arrangement == Arrangement::z_order && rows / tile_rows % 2 == 0;
        return empty_rows > 0 && empty_rows < tile_rows && !is_mingled ? layout_.stride * tile_rows
                                                                       : 0;
    }

    DetileLayout layout_;
    const Tiling &tiling_;
    const Rule &rule_;
    Cut cut_;
    const Log &log_;
};

} // namespace

DetileLayout complete_by(const Rule &rule, const DetileLayout &request, Cut cut, const Log &log)
{
    return Completion(request, rule, cut, log).layout();
}

} // namespace detile
