// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/pool.hpp"

#include "base/bytes.hpp"
#include "tiling/layout/options.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/search/grid.hpp"

#include <cmath>

namespace detile::measure {
namespace {

bool is_possible(const Reading &reading)
{
    try {
        check_picture_size(reading.layout.width, reading.layout.height);
        if (!reading.raw)
            check_frame(reading.layout, DETILE_MAX_FRAME_BYTES, Log());
        return reading.layout.frame_bytes <= DETILE_MAX_FRAME_BYTES;
    } catch (const Error &) {
        return false;
    }
}

// What speaks against a reading apart from its picture is counted in lines: the bits of one line
// across the picture that breaks, and as much as chance makes of a score.

/// Against skipping so many bytes.
double lines_of_gap(int64_t gap, int64_t end)
{
    return gap == 0 ? 0 : end % 64 == 0 ? 0.1 : 0.3;
}

double lines_of_padding(const Reading &reading)
{
    const DetileLayout &layout = reading.layout;
    const double header = reading.header == 0 ? 0 : reading.header % 4 == 0 ? 0.1 : 1;
    if (reading.rule)
        return header;
    const int64_t gap = std::max<int64_t>(layout.chroma_offset - reading.first_bytes(), 0);
    return header + 0.1 + lines_of_gap(gap, layout.chroma_offset) +
           lines_of_gap(layout.frame_bytes - reading.bare_bytes(), layout.frame_bytes);
}

/// Of the rows that hold the picture, or in SAND of the columns.
int64_t picture_bytes(Reading reading)
{
    const Tiling &tiling = *reading.format().tiling;
    if (!tiling.has_columns())
        return reading.layout.stride * reading.layout.height * 3 / 2;
    reading.layout.stride = tiling.least_stride(reading.layout.width);
    return reading.bare_bytes();
}

/// Whether its header is like the bytes below it, as the top of a picture is.
bool cuts_into_picture(const Reading &reading, const Window &window)
{
    const search::Grid grid(*reading.format().tiling);
    const int64_t below = grid.neighbour(grid.band(reading.pitch()));
    const uint8_t *bytes = window.find(0, reading.header + below);
    int64_t likes = 0;
    for (int64_t at = 0; bytes && at < reading.header; at++)
        likes += bytes[at] != 0 && std::abs(bytes[at] - bytes[at + below]) <= 4 ? 1 : 0;
    return likes > 8 + reading.header / 4;
}

/// Among equals, the order of the tables decides.
Bits rank_of(const Reading &reading)
{
    const Tiling &tiling = *reading.format().tiling;
    const auto is_its = [&](const Rule &rule) { return &rule == reading.rule; };
    const auto rank = std::ranges::find_if(tiling.rules, is_its) - tiling.rules.begin();
    return static_cast<Bits>(&tiling - tilings().data()) / 2 + static_cast<Bits>(rank) * 2 +
           (rank == std::ssize(tiling.rules) ? 12 : 0) + (reading.raw ? 100 : 0);
}

/// Some formats code the rows of other formats about as well as their own.
double share_against(const RawFormat &raw)
{
    if (raw.pixel_bytes == 4)
        return 0.08;
    if (raw.planes == RawFormat::Planes::side_by_side)
        return 0.02;
    // Any rows are gray, and any three runs of them are 4:4:4.
    const bool has_whole_planes = raw.planes == RawFormat::Planes::two && raw.shift_x == 0;
    return raw.planes == RawFormat::Planes::gray || has_whole_planes ? 0.007 : 0.002;
}

/// The mean step between bytes that lie so far apart, if enough of those are in view.
std::optional<double> change_after(const Window &window, int64_t distance)
{
    constexpr int64_t pieces = 128;
    constexpr int piece = 32;
    const int64_t room = window.range().size() - distance - piece;
    if (distance <= 0 || room < distance / 8)
        return std::nullopt;
    int sum = 0;
    for (int64_t i = 0; i < pieces; i++) {
        const uint8_t *bytes = window.at(window.start() + room * i / pieces);
        for (int x = 0; x < piece; x++)
            sum += std::abs(bytes[x] - bytes[x + distance]);
    }
    return 1 + static_cast<double>(sum) / (pieces * piece);
}

/// Whether the dump is far more like itself after `period` bytes than after `other`.
bool repeats(const Window &window, int64_t period, int64_t other)
{
    const auto change = change_after(window, period);
    return change && *change < 0.7 * change_after(window, other).value_or(0);
}

/// As two frames, or two fields, are when they pass for one.
bool is_oblong(const Reading &reading)
{
    const double shape = static_cast<double>(reading.layout.width) / reading.layout.height;
    return shape > 3 || shape < 0.42;
}

/// A frame is like the next one. That must tell its length where no plane of chroma shows its end,
/// and in raw formats, whose planes can pass for one another. A length that `is_backed` by a search
/// or by the dump's size needs no such likeness.
double share_against_length(const Reading &reading, const Window &window, bool is_backed)
{
    const int64_t step = reading.layout.frame_bytes;
    const auto is_part = [&](int parts) { return repeats(window, parts * step, step); };
    if (reading.raw && (is_part(2) || is_part(3) || is_part(4)))
        return 0.05;
    // After three columns' bytes, a byte is of the same kind in nearly every packing.
    const auto is_period = [&](int64_t bytes) {
        return repeats(window, bytes, bytes - round_up(bytes / 2, 3 * column_bytes));
    };
    if (reading.format().has_chroma_plane())
        return 0;
    const auto is_within = [&](int64_t bytes) {
        return is_period(bytes / 2) || is_period(bytes / 3);
    };
    if (is_within(step) || (reading.bare_bytes() != step && is_within(reading.bare_bytes())))
        return is_oblong(reading) ? 0.3 : 0.002;
    return is_backed || is_period(step) ? 0 : 0.002;
}

} // namespace

bool has_known_size(const Entry &entry)
{
    return entry.is_sized || is_common({entry.layout.width, entry.layout.height});
}

bool is_drawn(const Entry &entry)
{
    constexpr int64_t most_cells = 96;
    return entry.score.cells <= most_cells;
}

bool is_sparse(const Entry &entry, Range scored)
{
    constexpr double bits_per_byte = 0.5;
    return entry.score.coded < bits_per_byte * static_cast<double>(scored.size());
}

double side_of(const Reading &reading)
{
    return std::sqrt(reading.layout.width * static_cast<double>(reading.layout.height));
}

Bits Pool::with_prior(const Entry &entry) const
{
    const DetileLayout &layout = entry.layout;
    double share = entry.raw ? share_against(*entry.raw) : 0;
    double lines = 0;
    if (!entry.is_sized) {
        share += is_oblong(entry) ? 0.02 : 0;
        share +=
            share_against_length(entry, window_, entry.is_searched || size_ == layout.frame_bytes);
        lines += is_common({layout.width, layout.height}) ? 0 : 1.5;
    }
    // Padding that could hide a frame is rare, and frames that are zeros or noise are not.
    if (!entry.rule && !entry.raw && !is_one_frame_ &&
        layout.frame_bytes >= 2 * picture_bytes(entry) && request_.frame_bytes == 0)
        lines += 1;
    // A capture seldom starts in mid-frame, and with a header that long, little else need be right.
    if (entry.header > longest_header || cuts_into_picture(entry, window_))
        lines += 3;
    // Any length fits a dump of one frame, with some padding.
    if (fits(entry))
        lines -= entry.header == 0 && (entry.rule || layout.frame_bytes == entry.bare_bytes())
                     ? 0.5
                     : 0.1;
    constexpr double chance = 0.002;
    return entry.score.bits() * (1 + share) +
           lines * (side_of(entry) + chance * entry.score.coded) +
           lines_of_padding(entry) * (side_of(entry) + std::sqrt(entry.score.coded)) +
           rank_of(entry);
}

bool Pool::fits(const Reading &reading) const
{
    const int64_t step = reading.layout.frame_bytes;
    if (is_one_frame_)
        return size_ == step;
    return size_ && ((*size_ - reading.header) % step == 0 ||
                     (*size_ - reading.header + reading.spare_bytes()) % step == 0);
}

bool Pool::can_hold(const Reading &reading) const
{
    if (is_one_frame_ && reading.header != 0)
        return false;
    return !size_ || reading.header + reading.layout.frame_bytes - reading.spare_bytes() <= *size_;
}

bool Pool::obeys(const Reading &reading) const
{
    const DetileLayout &layout = reading.layout;
    const auto has = [&](const GeometryField &field) {
        return request_.*field.member == 0 || request_.*field.member == layout.*field.member;
    };
    return std::ranges::all_of(geometry_fields, has) &&
           (!request_.tiling || (request_.tiling == layout.tiling && !reading.raw)) &&
           (request_.width == 0 ||
            (request_.width == layout.width && request_.height == layout.height)) &&
           (!request_.padding ||
            (reading.rule && reading.rule->is_called(request_.padding) &&
             (is_complete(request_) || padding_name({layout, reading.rule})))) &&
           (reading.header == 0 || !is_complete(request_));
}

bool Pool::stands(const Reading &reading) const
{
    return is_named(request_) && (reading.rule || is_complete(request_)) && reading.header == 0 &&
           obeys(reading) && (fits(reading) || !size_);
}

int64_t Pool::origin_of(const Reading &reading, int64_t picture) const
{
    const int64_t origin = reading.frame_at(picture + block_bytes);
    const int64_t least = std::max(window_.range().begin, reading.header);
    const int64_t whole = origin < least ? origin + reading.layout.frame_bytes : origin;
    return whole + reading.first_bytes() > window_.range().end &&
                   whole - reading.layout.frame_bytes >= least
               ? whole - reading.layout.frame_bytes
               : whole;
}

Reading Pool::as_scored(Reading reading) const
{
    // What follows the one frame is its padding, and no next frame.
    if (is_one_frame_)
        reading.layout.frame_bytes = *size_;
    return reading;
}

bool Pool::rate(Entry &entry) const
{
    if (!is_possible(entry) || !can_hold(entry))
        return false;
    entry.score = estimate(as_scored(entry), window_, stretch_, estimated_bytes, effort_);
    entry.total = with_prior(entry);
    return true;
}

void Pool::add(Entry entry, Bits least)
{
    const DetileLayout &it = entry.layout;
    const Key key{it.tiling,
                  entry.raw,
                  {it.width, it.height, it.stride, it.buffer_height, it.column_height,
                   it.chroma_offset, it.frame_bytes, entry.header}};
    if (const auto known = entries_.find(key); known != entries_.end()) {
        // The neighbour of what a search found does not bear a reading out.
        known->second.is_searched |= entry.is_searched && least == 0;
    } else if (rate(entry)) {
        entry.total = std::max(entry.total, least);
        entries_.emplace(key, std::move(entry));
    }
}

std::vector<Entry> Pool::entries() const
{
    std::vector<Entry> all;
    for (const auto &[key, entry] : entries_)
        all.push_back(entry);
    std::ranges::stable_sort(all, {}, &Entry::total);
    return all;
}

void Pool::score_again(Entry &entry, Range part, bool is_exact) const
{
    entry.score = estimate(as_scored(entry), window_, part,
                           is_exact ? Window::max_bytes : 2 * estimated_bytes, effort_);
    entry.total = with_prior(entry);
}

} // namespace detile::measure
