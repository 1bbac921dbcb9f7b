// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/read/advice.hpp"

#include "tiling/layout/options.hpp"

namespace detile {

bool has_padding(const DetileLayout &request)
{
    return request.padding || std::ranges::any_of(geometry_fields, [&](const GeometryField &field) {
               return request.*field.member != 0;
           });
}

bool is_complete(const DetileLayout &request)
{
    if (!request.tiling || request.width == 0)
        return false;
    if (request.padding || request.frame_bytes == 0)
        return request.padding != nullptr;
    const Tiling &tiling = tiling_of(request.tiling);
    return request.*detect::pitch_field(tiling) != 0 &&
           (request.chroma_offset != 0 || request.buffer_height != 0 ||
            tiling.arrangement == Arrangement::interleaved);
}

void check_partial_request(const DetileLayout &request, const Log &log)
{
    if (request.no_check && (!request.tiling || request.width == 0))
        throw Error(DETILE_ERROR_ARGUMENT, "the ", request.tiling ? "size" : "tiling",
                    " would have to be measured, which ", Advisor(log).no_check_option(),
                    " forbids: give it");
    if (request.width != 0 || request.height != 0) {
        candidates(request, log);
        return;
    }
    // What does not fit the smallest picture fits none.
    DetileLayout smallest = request;
    smallest.width = smallest.height = DETILE_MIN_SIZE;
    candidates(smallest, log);
}

std::string Advisor::size_option(const DetileLayout &layout) const
{
    const std::string size = concat(layout.width, 'x', layout.height);
    if (log_.option_style() == DETILE_OPTIONS_GNU)
        return "-s " + size;
    return log_.option(log_.option_style() == DETILE_OPTIONS_FFMPEG ? "video_size" : "size", size);
}

std::string Advisor::skip_option(int64_t header) const
{
    if (log_.option_style() == DETILE_OPTIONS_GNU)
        return log_.option("skip_bytes", skipped_ + header);
    // The filter has no such option, but whatever reads the file for it does.
    return spell_option(DETILE_OPTIONS_FFMPEG, "skip_initial_bytes", concat(skipped_ + header));
}

std::string Advisor::resync_option() const
{
    return log_.option_style() == DETILE_OPTIONS_GNU ? "--resync" : log_.option("resync", 1);
}

std::string Advisor::no_check_option() const
{
    return log_.option_style() == DETILE_OPTIONS_GNU ? "--no-check" : log_.option("check", 0);
}

std::string Advisor::instead_of(const DetileLayout &used, const detect::Measurement &right) const
{
    const DetileLayout &layout = right.layout;
    const bool is_resized = layout.width != used.width || layout.height != used.height;
    const char *what = used.tiling && used.tiling != layout.tiling ? "tiling"
                       : is_resized                                ? "size"
                       : right.header() != 0                       ? "start"
                                                                   : "padding";
    const char *between = log_.option_style() == DETILE_OPTIONS_KEY_VALUE ? ":" : " ";
    return concat("the ", what, " looks wrong: the data is ", layout.tiling->name, " at ",
                  layout.width, 'x', layout.height, " (", right.producer(),
                  "). To read it so, give ", size_option(layout), between, describe(layout, log_),
                  right.header() != 0 ? ' ' + skip_option(right.header()) : "");
}

bool Advisor::point_out_better(const DetileLayout &request, const detect::Measurement &used,
                               Evidence &evidence, int64_t offset) const
{
    auto better =
        detect::second_opinion(used, {request.tiling != nullptr, has_padding(request)}, evidence);
    if (!better)
        return false;
    better->origin += offset;
    log_.warning(instead_of(used.layout, *better));
    return true;
}

bool Advisor::point_out_fault(const DetileLayout &request, const detect::Measurement &used) const
{
    // Snow and black say nothing against a layout. Seams that no other layout mends may be the
    // picture's own, so they are held only against padding that was assumed.
    if (used.fault == DETILE_FAULT_NONE || used.fault == DETILE_FAULT_NOISE ||
        used.fault == DETILE_FAULT_FLAT ||
        (used.fault == DETILE_FAULT_SEAMS && has_padding(request)))
        return false;
    log_.warning("the picture looks scrambled with ", describe(used.layout, log_), " at ",
                 used.layout.width, 'x', used.layout.height, ", and cannot tell a better layout. ",
                 used.fault == DETILE_FAULT_422 ? "The data may be 4:2:2, which is not supported"
                                                : "'detile probe' lists the candidates");
    return true;
}

} // namespace detile
