// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/chroma_kind.hpp"

namespace detile::measure::search {
namespace {

constexpr int segments = 256;
/// How far grain takes the mean of a gray segment, and the share of segments that must be so.
constexpr int gray_reach = 7;
constexpr int gray_percent = 94;
/// A buffer's size may stand for the picture's, which leaves up to this share of filler.
constexpr int filler_percent = 40;
/// Cb and Cr that are equal and this far from gray are an exact green or magenta, which no picture
/// is mostly made of. Black is 112 from gray.
constexpr int vivid = 8;
constexpr int equal_reach = 2;
constexpr int vivid_percent = 40;
/// In luma a sample is nearer to the next than to the one after, by a third of a bit or more.
/// In chroma it is the other way round.
constexpr Bits luma_likeness = 0.15F;
/// At a chroma plane's stride, luma's rows are its left and right halves in turn. They join worse
/// than every other row does by this much, which is more than moving fields do.
constexpr Bits halved_rows = 2;
/// Under grain it is less, but enough to tell one plane from two others that have no fields.
constexpr Bits one_halved = 0.3F;

/// By how much rows join the next worse than the one after it.
Bits combing(const Raster &plane, int first, int end)
{
    Bits sum = 0;
    for (int i = 0; i < segments; i++) {
        const int row = first + (end - 2 - first) * i / segments;
        const int from = spread(i * 37 % segments, segments, plane.length(Axis::rows));
        const Segment here = plane.segment(Axis::rows, row, from);
        sum += join_cost(here, plane.segment(Axis::rows, row + 1, from)) -
               join_cost(here, plane.segment(Axis::rows, row + 2, from));
    }
    return sum / segments;
}

/// A row of a letterbox. In chroma, it would be the purest yellow or cyan from side to side.
bool starts_black(const Raster &plane, int row)
{
    constexpr int tries = 16;
    constexpr int lightest_black = 20;
    for (int i = 0; i < tries; i++) {
        const Segment segment =
            plane.segment(Axis::rows, row, spread(i, tries, plane.length(Axis::rows)));
        if (is_zero(segment) || mean_of(segment) > lightest_black)
            return false;
    }
    return true;
}

} // namespace

ChromaKind chroma_kind(const Planes &planes, int first, int end)
{
    if (starts_black(planes.cb(), first) || starts_black(planes.cr(), first))
        return ChromaKind::luma;
    int grays = 0;
    int fillers = 0;
    int vivids = 0;
    Bits pairs_over_steps = 0;
    for (int i = 0; i < segments; i++) {
        const int row = first + (end - first) * i / segments;
        const int from = spread(i * 37 % segments, segments, planes.cb().length(Axis::rows) - 1);
        const Segment cb = planes.cb().segment(Axis::rows, row, from);
        const Segment cr = planes.cr().segment(Axis::rows, row, from);
        if (is_filler(cb) || is_filler(cr)) {
            fillers++;
            continue;
        }
        const int off_gray =
            std::max(std::abs(mean_of(cb) - no_colour), std::abs(mean_of(cr) - no_colour));
        grays += off_gray <= gray_reach ? 1 : 0;
        vivids += off_gray > vivid && std::abs(mean_of(cb) - mean_of(cr)) <=
                                          equal_reach + steps_along(cb) / (2 * segment_length)
                      ? 1
                      : 0;
        pairs_over_steps +=
            join_cost(cb, planes.cb().segment(Axis::rows, row, from + 1)) - join_cost(cb, cr);
    }

    const int rest = segments - fillers;
    if (100 * fillers > filler_percent * segments)
        return ChromaKind::filler;
    if (100 * grays >= gray_percent * rest)
        return ChromaKind::gray;
    if (100 * vivids > vivid_percent * rest ||
        pairs_over_steps > luma_likeness * static_cast<float>(rest))
        return ChromaKind::luma;
    if (planes.cb().tiling().arrangement != Arrangement::planar)
        return ChromaKind::colour;
    const Bits of_cb = combing(planes.cb(), first, end);
    const auto [least, most] = std::minmax({of_cb, combing(planes.cr(), first, end)});
    // From the start of the second plane on, the next frame's luma is taken for the other.
    if (least < 0 && most > one_halved && combing(planes.luma(), 2 * first, 2 * end - 1) < 0)
        return ChromaKind::luma;
    return of_cb > halved_rows ? ChromaKind::combed : ChromaKind::colour;
}

} // namespace detile::measure::search
