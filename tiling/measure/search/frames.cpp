// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/frames.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/chroma_kind.hpp"
#include "tiling/measure/profile.hpp"
#include "tiling/measure/search/cost.hpp"
#include "tiling/measure/search/starts.hpp"
#include "tiling/measure/sizes.hpp"

#include <cmath>

namespace detile::measure::search {
namespace {

using Offsets = std::vector<int64_t>;

/// Small pictures can have more padding than picture: up to a 64 KiB page, on Arm.
int64_t page_padding(int64_t picture_bytes)
{
    return std::clamp<int64_t>(16 * picture_bytes, 4096, 65536);
}

void add_once(Offsets &all, int64_t value)
{
    if (std::ranges::count(all, value) == 0)
        all.push_back(value);
}

/// The sizes in a range of which `total` is a whole number, if they are few.
Offsets divisors(int64_t total, Range sizes)
{
    constexpr size_t most = 4;
    // A file of millions of frames is divided by too many sizes to tell anything.
    constexpr int64_t most_frames = 1 << 20;
    Offsets found;
    for (int64_t frames = total / sizes.begin;
         frames > 0 && frames < most_frames && total / frames < sizes.end; frames--) {
        if (total % frames == 0)
            found.push_back(total / frames);
    }
    return found.size() <= most ? found : Offsets();
}

/// Frames whose planes lie in the same places.
struct Proposal {
    std::vector<Reading> readings;
    Bits rise = 0; ///< The mean, at the starts of chroma and of the next frame.
    bool is_plain = false;
};

class Follower {
public:
    Follower(Window &window, const Lead &lead, int64_t origin, Effort &effort)
        : window_(window), request_(lead.request), tiling_(tiling_of(request_)), format_{&tiling_},
          pitch_(lead.pitch.value), origin_(origin), effort_(effort),
          luma_(window, request_, Part::luma), period_(format_.tile_lines())
    {
    }

    std::vector<Proposal> proposals()
    {
        const size_t most_kept = tiling_.arrangement == Arrangement::z_order ? 8 : 3;
        const int64_t across = tiling_.has_columns() ? pitch_ : format_.pixels_in(pitch_);
        const int64_t fixed =
            tiling_.has_columns() ? format_.pixels_in(request_.stride) : request_.buffer_height;
        const int64_t least =
            fixed != 0
                ? fixed
                : round_up(tiling_.has_columns() ? request_.width : request_.height, period_);
        // No picture is six times as wide as high, or much over twice as high as wide.
        const int64_t most = across * (tiling_.has_columns() ? 60 : 23) / 10;
        if (least == 0) {
            if (!try_ends(ends_in({std::max<int64_t>(across / 6, least_measured_side), most / 2})))
                try_ends(ends_in({most / 2 - 1, most}));
        } else if (!try_ends(std::vector{least}) && (fixed == 0 || !format_.has_chroma_plane())) {
            try_ends(ends_in({least + 1, 2 * least + 256}));
        }

        std::ranges::stable_sort(found_, std::greater(), &Proposal::rise);
        found_.resize(std::min(found_.size(), most_kept));
        return found_;
    }

private:
    /// The bytes of so many rows of luma, or in SAND columns.
    int64_t bytes_of(int64_t lines) const
    {
        if (tiling_.has_columns())
            return tiling_.least_stride(lines) * pitch_;
        return lines * pitch_ * (tiling_.arrangement == Arrangement::interleaved ? 3 : 2) / 2;
    }

    /// Of the first so many lines.
    Profile profile(int64_t lines)
    {
        window_.reach(origin_ + bytes_of(lines));
        Channel luma = endless_plane(format_, pitch_, origin_, bytes_of(lines)).channels().front();
        (tiling_.has_columns() ? luma.width : luma.height) = static_cast<int>(lines);
        if (!tiling_.has_columns() && request_.width != 0)
            luma.width = request_.width;
        effort_.spend(bytes_of(lines) / 2);
        return {window_, luma, origin_};
    }

    /// The numbers of lines in a range after which luma may end.
    Offsets ends_in(Range range)
    {
        constexpr size_t most = 8;
        const Profile all = profile(std::min<int64_t>(range.end + 2, DETILE_MAX_SIZE));
        const Lines &lines = tiling_.has_columns() ? all.columns : all.rows;
        Offsets ends;
        // Side by side, Cb and Cr join too badly for their start to be a ledge.
        for (auto line = round_up<int64_t>(range.begin, period_);
             tiling_.has_columns() && line < range.end; line += period_) {
            if (luma_.rise(origin_ + bytes_of(line)) > plain_rise / 2)
                ends.push_back(line);
        }
        for (const int line : lines.ledges(range, period_, tiling_.has_columns() ? 0 : most))
            ends.push_back(line);
        for (auto line = static_cast<int>(range.begin) - period_ + 1; line + 1 < lines.size();
             line++) {
            if (line > 1 && !lines[line - 2].is_filler() && !lines[line - 1].is_filler() &&
                lines[line].is_filler() && lines[line + 1].is_filler())
                add_once(ends, round_up(line, period_));
        }
        std::ranges::sort(ends);
        ends.resize(std::min(ends.size(), 2 * most));
        if (!format_.has_chroma_plane())
            add_repeat(ends, range);
        return ends;
    }

    /// Where frames run straight on, a bar may hide their ends. But the next is like this one.
    void add_repeat(Offsets &ends, Range range)
    {
        constexpr int places = 256;
        std::vector<std::pair<int, int64_t>> changes;
        const int64_t room = bytes_of(range.begin);
        for (int64_t lines = round_up(range.begin, period_); lines < range.end; lines += period_) {
            const int64_t lag = bytes_of(lines);
            const int64_t both = std::min(lag, window_.end() - origin_ - lag) - segment_bytes;
            if (both < room / 2)
                break;
            int sum = 0;
            for (int i = 0; i < places; i++) {
                const uint8_t *here = window_.at(origin_ + both * i / places);
                sum += cost_of(here, here + lag);
            }
            changes.emplace_back(sum, lines);
        }
        if (!changes.empty()) {
            repeat_ = std::ranges::min(changes).second;
            std::erase(ends, repeat_);
            ends.insert(ends.begin(), repeat_);
        }
    }

    /// Until one is plain, and a little further: the edge of a bar or a block may pass for that.
    bool try_ends(std::span<const int64_t> ends)
    {
        std::optional<int64_t> plain;
        for (size_t i = 0; i < ends.size() && ends[i] <= plain.value_or(ends[i]) * 4 / 3; i++) {
            std::vector<DetileLayout> layouts;
            for (const DetileLayout &luma : with_lines(ends[i]))
                std::ranges::copy(with_chroma(luma, ends[i]), std::back_inserter(layouts));
            for (const DetileLayout &layout : layouts) {
                window_.reach(origin_ + whole_frame_bytes(layout));
                if (chroma_kind(window_, {layout}, origin_) == ChromaKind::luma)
                    continue;
                found_.push_back(with_lengths(layout, format_.has_chroma_plane()
                                                          ? whole_frame_bytes(layout)
                                                          : bytes_of(ends[i])));
                // Where frames run straight on, a horizon rises as well as the next one's start.
                if (!plain && found_.back().is_plain &&
                    (format_.has_chroma_plane() || request_.width != 0))
                    plain = ends[i];
                if (ends[i] == repeat_)
                    found_.back().rise += plain_rise;
            }
        }
        return plain.has_value();
    }

    /// The frames whose luma has so many lines, without their chroma. In linear video of an odd
    /// width, the rows of chroma are longer than with a column of padding.
    std::vector<DetileLayout> with_lines(int64_t lines) const
    {
        DetileLayout layout = request_;
        if (layout.stride == 0)
            layout.stride = tiling_.least_stride(lines);
        if (layout.buffer_height == 0)
            layout.buffer_height = tiling_.has_columns() ? pitch_ : lines;
        if (request_.width != 0)
            return {layout};
        std::vector all(2, whole_buffer({layout}).layout);
        all[1].width = round_down(all[1].width, 2);
        all.resize(chroma_stride(all[0]) == chroma_stride(all[1]) ? 1 : 2);
        return all;
    }

    /// All but their frame_bytes.
    std::vector<DetileLayout> with_chroma(DetileLayout layout, int64_t lines)
    {
        std::vector<DetileLayout> all;
        const auto add = [&](int64_t rows, int64_t offset) {
            DetileLayout &one = all.emplace_back(layout);
            one.buffer_height = request_.buffer_height != 0 ? request_.buffer_height : rows;
            one.chroma_offset = request_.chroma_offset != 0 ? request_.chroma_offset : offset;
            one.height = std::min(one.height, static_cast<int>(one.buffer_height));
        };
        if (tiling_.arrangement == Arrangement::interleaved) {
            add(lines, 2 * pitch_);
        } else if (tiling_.arrangement == Arrangement::shared_columns) {
            for (const int64_t rows : chroma_rows(lines))
                add(rows, column_bytes * rows);
        } else {
            // In Z order, the last row of tiles may be mingled with the next or seem not to join.
            const int more = tiling_.arrangement == Arrangement::z_order ? period_ : 0;
            for (int64_t end = lines; end <= lines + more; end += period_) {
                layout.buffer_height = tiling_.has_columns() ? layout.buffer_height : end;
                for (const int64_t offset : chroma_offsets(layout, bytes_of(end))) {
                    for (const int64_t rows : buffer_heights(layout, offset))
                        add(rows, offset);
                }
            }
        }
        return all;
    }

    /// In SAND's shared columns, those at which chroma may start.
    Offsets chroma_rows(int64_t lines)
    {
        if (request_.buffer_height != 0 || request_.chroma_offset != 0)
            return {std::max(request_.buffer_height, request_.chroma_offset / column_bytes)};
        const int64_t most = round_down(pitch_ * 2 / 3, 2);
        if (!rows_)
            rows_ = profile(lines).rows;
        Offsets found;
        const int64_t least = request_.height != 0 ? request_.height : pitch_ / 3;
        for (const int row : rows_->ledges({least, most + 1}, 2, 4)) {
            if (!(*rows_)[row].is_zero && found.size() < 2)
                found.push_back(row);
        }
        add_once(found, most);
        return found;
    }

    Offsets chroma_offsets(DetileLayout layout, int64_t luma)
    {
        if (request_.chroma_offset != 0)
            return {request_.chroma_offset};
        const Starts chroma(window_, layout, Part::chroma);
        const int64_t limit = origin_ + 2 * luma + page_padding(luma);
        const int64_t at = after_filler(chroma, origin_ + luma, limit);
        if (at == limit)
            return {};
        if (at == origin_ + luma)
            return {luma};
        layout.chroma_offset = at - origin_;
        Offsets found{
            std::max(at_whole_sample(window_, layout, Part::chroma, at, effort_) - origin_, luma)};
        if (at - origin_ - luma < busy_bytes)
            add_once(found, luma);
        return found;
    }

    /// Rows of filler below the picture move a second plane of chroma, and tiles in Z order.
    Offsets buffer_heights(DetileLayout layout, int64_t offset)
    {
        const int64_t most = round_down(offset / layout.stride, period_);
        Offsets found{layout.buffer_height};
        if (tiling_.has_columns() || most <= layout.buffer_height)
            return found;
        if (tiling_.arrangement == Arrangement::z_order)
            add_once(found, most);
        for (int more = 1; tiling_.arrangement == Arrangement::z_order && more < 4; more++)
            add_once(found, std::min(layout.buffer_height + more * period_, most));
        if (tiling_.arrangement != Arrangement::planar)
            return found;
        const Starts chroma(window_, layout, Part::chroma);
        const int64_t first = origin_ + offset;
        const int64_t limit = first + chroma.band() * divide_up(most, 2);
        const int64_t second =
            after_filler(chroma, first + chroma.band() * divide_up(layout.buffer_height, 2), limit);
        return {std::clamp((second - first + chroma.band() / 2) / chroma.band() * 2,
                           layout.buffer_height, most)};
    }

    /// A pipe is read only as far as the filler goes.
    int64_t after_filler(const Starts &starts, int64_t from, int64_t limit)
    {
        constexpr int64_t look_ahead = 256 << 10;
        for (int64_t end = from;;) {
            end = std::min(end + look_ahead, limit);
            const bool has_more = window_.reach(end + 3 * starts.band());
            if (const int64_t at = starts.after_filler(from, end); at < end)
                return at;
            if (end == limit || !has_more)
                return limit;
        }
    }

    Proposal with_lengths(DetileLayout layout, int64_t bare)
    {
        const Starts starts(window_, layout, Part::chroma);
        const int64_t at = origin_ + layout.chroma_offset;
        const Bits chroma = format_.has_chroma_plane() ? starts.rise(at) : 2 * plain_rise;
        Proposal found;
        Bits next = 0;
        for (const int64_t bytes : frame_lengths(layout, bare, next, chroma >= plain_rise / 4)) {
            layout.frame_bytes = bytes;
            found.readings.push_back({layout, nullptr, origin_ % bytes});
            // Where frames run straight on, a bar hides the start of one.
            if (!format_.has_chroma_plane() && origin_ % bytes != 0)
                found.readings.push_back({layout});
        }
        found.rise = (std::min(chroma, 3 * plain_rise) + std::min(next, 3 * plain_rise)) / 2;
        found.is_plain =
            std::min(chroma, next) >= 2 * plain_rise && tiling_.arrangement != Arrangement::z_order;
        return found;
    }

    /// Also gives the `rise` of the next frame, which is a plain one if the dump ends before that.
    Offsets frame_lengths(const DetileLayout &layout, int64_t bare, Bits &rise,
                          bool is_worth_a_search)
    {
        // What follows a picture in its buffer may be half as large again as the picture.
        const Range range{bare, bare * 5 / 2 + page_padding(bare)};
        const int64_t at = after_filler(luma_, origin_ + bare, origin_ + range.end);
        const std::optional<int64_t> size = window_.evidence().size();
        const bool is_last = size && *size < origin_ + range.end && at + luma_.band() > *size;
        rise = is_last ? 2 * plain_rise : luma_.rise(at);
        if (request_.frame_bytes != 0 || window_.evidence().is_one_frame())
            return {request_.frame_bytes != 0 ? request_.frame_bytes : *size};

        Offsets found;
        if (at - origin_ < range.end)
            found.push_back((at == origin_ + bare
                                 ? at
                                 : at_whole_sample(window_, layout, Part::luma, at, effort_)) -
                            origin_);
        else if (is_last)
            found.push_back(std::max(*size - origin_, bare));
        // What looks like filler may be a busy corner, black in full range, or a frame of snow.
        const int64_t black = luma_.after_filler(origin_, origin_ + bare / 2) - origin_;
        if (!found.empty() && black > 0 && found[0] - black >= bare)
            found.push_back(found[0] - black);
        if (found.empty() || found[0] - bare < busy_bytes || found[0] > bare * 7 / 4)
            add_once(found, bare);
        const bool is_open = is_last || (rise < plain_rise && is_worth_a_search);
        for (const int64_t total : {origin_, size.value_or(origin_) - origin_}) {
            const Range near = Range{found[0] - busy_bytes, found[0] + busy_bytes}.within(range);
            for (const int64_t one : divisors(total, is_open ? range : near))
                add_once(found, one);
        }
        if (rise < plain_rise && is_worth_a_search && format_.has_chroma_plane())
            add_searched(found, layout, range);
        return found;
    }

    /// Other data may lie between frames, and some buffers end within the last row of chroma tiles.
    void add_searched(Offsets &found, const DetileLayout &layout, Range range)
    {
        range.begin -=
            tiling_.arrangement == Arrangement::rows ? Grid(tiling_, Part::chroma).band(pitch_) : 0;
        range.end = std::min(range.end, range.begin * 7 / 4 + page_padding(range.begin));
        window_.reach(origin_ + range.end + layout.chroma_offset / 2);
        effort_.spend(range.size());
        for (const Start &start :
             luma_.search(range.moved(origin_).within(window_.range()), layout.chroma_offset / 2)) {
            if (start.rise < plain_rise || start.at - origin_ < range.begin)
                continue;
            for (const int64_t at : luma_.pinned(start.at))
                add_once(found, std::max(at_whole_sample(window_, layout, Part::luma, at, effort_) -
                                             origin_,
                                         range.begin));
            return;
        }
    }

    /// So much of a busy picture may pass for junk.
    static constexpr int64_t busy_bytes = 512;

    Window &window_;
    const DetileLayout &request_;
    const Tiling &tiling_;
    Format format_;
    int64_t pitch_;
    int64_t origin_;
    Effort &effort_;
    Starts luma_;
    int period_; ///< The lines in a tile, or in one of SAND's columns.
    std::optional<Lines> rows_;
    int64_t repeat_ = 0; ///< The lines after which the dump is most like itself.
    std::vector<Proposal> found_;
};

} // namespace

std::vector<Reading> follow(Window &window, std::span<const Lead> leads, Effort &effort)
{
    constexpr double far_rougher = 1.04;
    std::vector<Proposal> found;
    const Lead *plain = nullptr;
    for (const Lead &lead : leads) {
        const bool is_behind = plain && lead.excess > far_rougher * plain->excess &&
                               lead.pitch.value != plain->pitch.value;
        if (!lead.is_smooth || is_behind || effort.is_spent())
            continue;
        for (const int64_t origin : lead.origins)
            std::ranges::move(Follower(window, lead, origin, effort).proposals(),
                              std::back_inserter(found));
        if (!plain && std::ranges::any_of(found, &Proposal::is_plain))
            plain = &lead;
    }
    std::vector<Reading> all;
    for (const Proposal &one : found) {
        // Where frames run straight on, bars hide their starts.
        if (one.rise >= std::ranges::max(found, {}, &Proposal::rise).rise / 2 ||
            !one.readings.front().format().has_chroma_plane())
            std::ranges::copy(one.readings, std::back_inserter(all));
    }
    return all;
}

} // namespace detile::measure::search
