// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/layout/geometry.hpp"

#include "tiling/layout/completion.hpp"
#include "tiling/layout/options.hpp"

#include <numeric>
#include <optional>

// Its size is part of the ABI, whatever that of a pointer is.
static_assert(sizeof(DetileLayout) - offsetof(DetileLayout, no_check) == 4 * sizeof(int64_t));

namespace detile {
namespace {

using Candidates = std::vector<Candidate>;

void check_request(const DetileLayout &request, const Log &log)
{
    check_picture_size(request.width, request.height);
    if (request.padding)
        find_padding(request.padding);
    for (const auto &[name, member] : geometry_fields) {
        if (request.*member < 0 || request.*member > DETILE_MAX_FRAME_BYTES)
            throw Error(DETILE_ERROR_ARGUMENT, log.option(name, request.*member),
                        " is out of range: it must be from 1 to ", DETILE_MAX_FRAME_BYTES);
    }
}

bool applies(const Rule &rule, const DetileLayout &request)
{
    return rule.fixed_stride == 0 || request.width <= rule.fixed_stride;
}

std::optional<DetileLayout> try_rule(const Rule &rule, const DetileLayout &request)
{
    try {
        if (applies(rule, request))
            return complete_by(rule, request, Cut::refused, Log());
    } catch (const Error &) { // The usual rules give the reason, if there is need of one.
    }
    return std::nullopt;
}

/// Whether a rule, left to itself, would have chosen every field that the request gives.
bool agrees(const DetileLayout &request, const Rule &rule)
{
    const auto own = try_rule(rule, {request.tiling, request.width, request.height});
    return own && std::ranges::all_of(geometry_fields, [&](const GeometryField &field) {
               return request.*field.member == 0 || request.*field.member == *own.*field.member;
           });
}

/// Whether two layouts find every sample of every frame in the same place.
bool read_alike(const DetileLayout &a, const DetileLayout &b)
{
    if (a.tiling != b.tiling || a.stride != b.stride || a.column_height != b.column_height ||
        a.chroma_offset != b.chroma_offset || a.frame_bytes != b.frame_bytes)
        return false;
    const Arrangement arrangement = tiling_of(a).arrangement;
    return a.buffer_height == b.buffer_height ||
           (arrangement != Arrangement::z_order && arrangement != Arrangement::planar);
}

void add_if_new(Candidates &all, const Candidate &candidate)
{
    const auto same = [&](const Candidate &other) {
        return read_alike(other.layout, candidate.layout);
    };
    if (std::ranges::none_of(all, same))
        all.push_back(candidate);
}

/// What the usual rules make of a request; for each that does not fit, keeps the reason.
Candidates by_usual_rules(const DetileLayout &request, Cut cut, std::vector<Error> &refusals,
                          const Log &log)
{
    Candidates fitting;
    for (const Rule &rule : tiling_of(request).rules) {
        try {
            if (applies(rule, request))
                fitting.push_back({complete_by(rule, request, cut, log), &rule});
        } catch (const Error &error) {
            refusals.push_back(error);
        }
    }
    return fitting;
}

constexpr Rule implied{"", "implied by the options"};

/// The stride that a request's chroma offset implies, or zero. With tiles, an offset that is given
/// beside the buffer's height means a gap between the planes.
int64_t implied_stride(const DetileLayout &request)
{
    const Tiling &tiling = tiling_of(request);
    const int64_t rows = tiling.arrangement == Arrangement::interleaved ? 2 : request.buffer_height;
    const bool tells = tiling.has_plain_rows() && rows > 0 && request.chroma_offset % rows == 0;
    return tells ? request.chroma_offset / rows : 0;
}

/// The request with the buffer height that leaves no gap before the first of the column's end, the
/// chroma and the frame's end that it gives; if there is such a height.
std::optional<DetileLayout> with_implied_height(DetileLayout request)
{
    const Tiling &tiling = tiling_of(request);
    const bool is_shared = tiling.arrangement == Arrangement::shared_columns;
    // The Raspberry Pi's drivers make columns for a multiple of 8 rows.
    const int unit = tiling.has_columns() ? 8 : tiling.luma_tile_rows;
    int64_t DetileLayout::*teller = &DetileLayout::frame_bytes;
    int64_t rows = request.frame_bytes / request.stride * 2 / 3;
    if (request.column_height != 0 && tiling.has_columns()) {
        teller = &DetileLayout::column_height;
        rows = is_shared ? request.column_height * 2 / 3 : 0;
    } else if (request.chroma_offset != 0 && tiling.arrangement != Arrangement::interleaved) {
        teller = &DetileLayout::chroma_offset;
        rows = is_shared ? 0 : request.chroma_offset / request.stride;
    }
    request.buffer_height = round_down(rows, unit);
    if (request.buffer_height < request.height)
        return std::nullopt;
    const auto gapless =
        try_rule(implied, {request.tiling, request.width, request.height, request.stride,
                           request.buffer_height, tiling.request().column_height});
    return gapless && *gapless.*teller == request.*teller ? try_rule(implied, request)
                                                          : std::nullopt;
}

/// Puts around the usual candidates the readings that follow from the request's own numbers.
Candidates with_implications(const DetileLayout &request, const Candidates &usual)
{
    // No driver pads a picture by this many rows to align it. A column or a frame that is longer
    // still more likely has a gap at its end.
    constexpr int most_padding_rows = 128;
    Candidates likely;
    Candidates unlikely;
    for (const Rule &rule : tiling_of(request).rare_rules) {
        if (request.frame_bytes != 0 && agrees(request, rule))
            likely.push_back({complete_by(rule, request, Cut::refused, Log()), &rule});
    }
    DetileLayout fuller = request;
    if (request.stride == 0 && (fuller.stride = implied_stride(request)) != 0) {
        if (const auto layout = try_rule(implied, fuller))
            likely.push_back({*layout, &implied});
    }
    for (const Candidate &candidate : usual) {
        fuller.stride = candidate.layout.stride;
        if (tiling_of(request).has_blocks())
            fuller.column_height = candidate.layout.column_height;
        const auto layout = request.buffer_height == 0 ? with_implied_height(fuller) : std::nullopt;
        if (!layout)
            continue;
        const bool is_likely = request.chroma_offset != 0 ||
                               layout->buffer_height - request.height < most_padding_rows;
        (is_likely ? likely : unlikely).push_back({*layout, &implied});
    }
    likely.insert(likely.end(), usual.begin(), usual.end());
    likely.insert(likely.end(), unlikely.begin(), unlikely.end());
    return likely;
}

Rule in_pages(Rule rule, const Rule &pages)
{
    rule.plane_multiple = std::lcm(rule.plane_multiple, pages.plane_multiple);
    rule.frame_multiple = pages.frame_multiple;
    return rule;
}

/// Pages are added to the default rule.
Candidate by_named_rule(const DetileLayout &request, const Log &log)
{
    const Tiling &tiling = tiling_of(request);
    const std::vector<const Rule *> rules = tiling.named_rules();
    const auto is_named = [&](const Rule &rule) { return rule.is_called(request.padding); };
    const auto found = std::ranges::find_if(rules, [&](auto *rule) { return is_named(*rule); });
    if (found == rules.end())
        throw Error(DETILE_ERROR_ARGUMENT, tiling.name, " has no padding rule '", request.padding,
                    "'; its rules are ", join(rules, ", ", [](auto *rule) { return rule->name; }));
    Rule rule = **found;
    if (!applies(rule, request))
        throw Error(DETILE_ERROR_ARGUMENT, log.option("padding", rule.name),
                    " holds no picture wider than ", rule.fixed_stride);
    if (std::ranges::any_of(tiling.page_rules(), is_named))
        rule =
            in_pages(*std::ranges::find_if(
                         tiling.rules, [&](const Rule &usual) { return applies(usual, request); }),
                     rule);
    return {complete_by(rule, request, Cut::allowed, log), *found};
}

/// Appends one tiling's candidates; for each rule that does not fit, keeps the reason.
void add_candidates(Candidates &all, std::vector<Error> &refusals, const DetileLayout &request,
                    const Log &log)
{
    if (request.padding) {
        try {
            all.push_back(by_named_rule(request, log));
        } catch (const Error &error) {
            refusals.push_back(error);
        }
        return;
    }
    Candidates fitting = by_usual_rules(request, Cut::refused, refusals, log);
    const auto disagreeing =
        std::stable_partition(fitting.begin(), fitting.end(), [&](const Candidate &candidate) {
            return agrees(request, *candidate.rule);
        });
    if (disagreeing == fitting.begin())
        fitting = with_implications(request, fitting);
    else if (request.frame_bytes != 0) // Some producer's own size settles it, as a carrier's would.
        fitting.erase(disagreeing, fitting.end());
    if (std::vector<Error> again; fitting.empty())
        fitting = by_usual_rules(request, Cut::allowed, again, log);
    for (const Candidate &candidate : fitting)
        add_if_new(all, candidate);
}

void add_rare_candidates(Candidates &all, const DetileLayout &request)
{
    const Tiling &tiling = tiling_of(request);
    const auto add = [&](const Rule &rule, const Rule &named_for) {
        if (const auto layout = try_rule(rule, request))
            add_if_new(all, {*layout, &named_for});
    };
    for (const Rule &rule : tiling.rare_rules)
        add(rule, rule);
    for (const Rule &pages : tiling.page_rules()) {
        for (const auto rules : {tiling.rules, tiling.rare_rules}) {
            for (const Rule &rule : rules)
                add(in_pages(rule, pages), pages);
        }
    }
}

/// Of the rules' reasons, that of the rule which pads least: its advice is the lowest that fits.
const Error &mildest(const std::vector<Error> &refusals, const Tiling &tiling)
{
    const Rule &first = tiling.rules.front();
    const bool first_pads_more =
        first.fixed_stride != 0 || first.height_multiple > tiling.rules.back().height_multiple;
    return first_pads_more ? refusals.back() : refusals.front();
}

} // namespace

void check_picture_size(int width, int height)
{
    if (width == 0 && height == 0)
        throw Error(DETILE_ERROR_ARGUMENT, "the picture size must be given");
    if (std::min(width, height) < DETILE_MIN_SIZE || std::max(width, height) > DETILE_MAX_SIZE)
        throw Error(DETILE_ERROR_ARGUMENT, "the picture size ", width, 'x', height,
                    " is out of range: it must be from ", DETILE_MIN_SIZE, 'x', DETILE_MIN_SIZE,
                    " to ", DETILE_MAX_SIZE, 'x', DETILE_MAX_SIZE);
}

std::vector<Candidate> candidates(const DetileLayout &request, const Log &log)
{
    check_request(request, log);
    std::vector<Candidate> all;
    std::vector<Error> refusals;
    if (request.tiling) {
        add_candidates(all, refusals, request, log);
        if (all.empty())
            throw Error(mildest(refusals, tiling_of(request)));
        return all;
    }
    for (const Tiling &tiling : tilings()) {
        DetileLayout named = request;
        named.tiling = &tiling;
        add_candidates(all, refusals, named, log);
    }
    if (all.empty())
        throw Error(DETILE_ERROR_ARGUMENT, "no tiling fits ", describe(request, log), " at ",
                    request.width, 'x', request.height);
    return all;
}

std::vector<Candidate> rare_candidates(const DetileLayout &request, const Log &log)
{
    Candidates all = candidates(request, log);
    const auto usual_count = std::ssize(all);
    for (const Tiling &tiling : tilings()) {
        const auto usual = std::span(all).first(usual_count);
        const auto is_its = [&](const Candidate &one) { return one.layout.tiling == &tiling; };
        DetileLayout named = request;
        named.tiling = &tiling;
        if (!request.padding && std::ranges::any_of(usual, is_its))
            add_rare_candidates(all, named);
    }
    all.erase(all.begin(), all.begin() + usual_count);
    return all;
}

const char *padding_name(const Candidate &candidate)
{
    const DetileLayout &layout = candidate.layout;
    if (!candidate.rule)
        return nullptr;
    try {
        const DetileLayout named{.tiling = layout.tiling,
                                 .width = layout.width,
                                 .height = layout.height,
                                 .padding = candidate.rule->name};
        return read_alike(by_named_rule(named, Log()).layout, layout) ? named.padding : nullptr;
    } catch (const Error &) {
        return nullptr;
    }
}

void warn_if_cut(const DetileLayout &layout, const Log &log)
{
    const int64_t whole = whole_frame_bytes(layout);
    if (!is_cut(layout))
        return;
    const int64_t last_tile_row = chroma_buffer_rows(layout) - tiling_of(layout).chroma_tile_rows;
    log.warning(log.option("frame_bytes", layout.frame_bytes),
                " cuts into the last row of chroma tiles, since a whole frame has ", whole,
                " bytes: the colour that is missing, from row ", 2 * last_tile_row,
                " of the picture down, is gray");
}

void check_frame(const DetileLayout &layout, size_t buffer_size, const Log &log)
{
    check_request(layout, log);
    const Tiling &tiling = tiling_of(layout);
    for (const auto &[name, member] : geometry_fields) {
        if (layout.*member == 0 &&
            (member != &DetileLayout::column_height || tiling.has_columns() || tiling.has_blocks()))
            throw Error(DETILE_ERROR_ARGUMENT, "the layout has no ", name,
                        ": complete it first, as detile_layout_complete() does");
    }
    const int64_t needed = complete_by(tiling.rules.front(), layout, Cut::allowed, log).frame_bytes;
    if (buffer_size < static_cast<uint64_t>(needed))
        throw Error(DETILE_ERROR_DATA, "the buffer has ", buffer_size, " bytes, but a frame of ",
                    tiling.name, " at ", layout.width, 'x', layout.height, " has ", needed);
}

int64_t chroma_buffer_rows(const DetileLayout &layout)
{
    const Tiling &tiling = tiling_of(layout);
    if (tiling.arrangement == Arrangement::shared_columns)
        return layout.column_height - layout.buffer_height;
    if (tiling.arrangement == Arrangement::plane_columns)
        return layout.column_height / 2;
    return round_up(divide_up(layout.buffer_height, 2), tiling.chroma_tile_rows);
}

int64_t chroma_stride(const DetileLayout &layout)
{
    const Tiling &tiling = tiling_of(layout);
    if (!tiling.is_linear())
        return layout.stride;
    const int planes = tiling.arrangement == Arrangement::planar ? 2 : 1;
    return std::max(divide_up(layout.stride, planes),
                    tiling.shape().plain_row_bytes(round_up(layout.width, 2) / planes));
}

int64_t whole_frame_bytes(const DetileLayout &layout)
{
    const bool has_planes = tiling_of(layout).has_chroma_plane();
    return (has_planes ? layout.chroma_offset : layout.stride * layout.buffer_height) +
           chroma_bytes(layout);
}

bool is_cut(const DetileLayout &layout)
{
    return !tiling_of(layout).is_linear() && layout.frame_bytes < whole_frame_bytes(layout);
}

bool could_be_androids(const DetileLayout &layout)
{
    const Tiling &tiling = tiling_of(layout);
    return tiling.arrangement == Arrangement::linear && tiling.depth == 8 && layout.width > 2 &&
           (layout.width | layout.height) % 2 == 0 && layout.buffer_height == layout.height;
}

int64_t android_buffer_bytes(const DetileLayout &layout)
{
    return layout.stride * (layout.height / 2 - 1) + layout.width - 1;
}

int android_buffers(const DetileLayout &layout)
{
    if (!could_be_androids(layout))
        return 0;
    const int64_t bytes = layout.frame_bytes - layout.chroma_offset;
    if (bytes == android_buffer_bytes(layout))
        return 1;
    const bool has_two = bytes == 2 * android_buffer_bytes(layout) &&
                         layout.chroma_offset == layout.stride * (layout.height - 1) + layout.width;
    return has_two ? 2 : 0;
}

int64_t chroma_bytes(const DetileLayout &layout)
{
    const int planes = tiling_of(layout).arrangement == Arrangement::planar ? 2 : 1;
    return planes * chroma_stride(layout) * chroma_buffer_rows(layout);
}

} // namespace detile
