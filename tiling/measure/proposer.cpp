// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/proposer.hpp"

#include "base/bytes.hpp"
#include "tiling/layout/options.hpp"
#include "tiling/measure/search/frames.hpp"
#include "tiling/measure/tight.hpp"

namespace detile::measure {
namespace {

/// What is asked, of one row of the table.
DetileLayout named_for(const Tiling &tiling, DetileLayout asked)
{
    asked.tiling = tiling.request().tiling;
    if (asked.column_height == 0)
        asked.column_height = tiling.request().column_height;
    return asked;
}

bool can_have(const Tiling &tiling, const DetileLayout &asked)
{
    const DetileLayout named = named_for(tiling, asked);
    // Cr first looks the same as Cb first, so it must be asked for.
    if (asked.tiling ? asked.tiling != named.tiling : tiling.cr_first)
        return false;
    if (!tiling.has_columns() && named.column_height != tiling.request().column_height)
        return false;
    // Jetson's decoder and its converter write blocks of 2 and of 16 GOBs.
    if (!asked.tiling && tiling.has_blocks() && tiling.luma_tile_rows != 16 &&
        tiling.luma_tile_rows != 128)
        return false;
    if (asked.width != 0)
        return !readings_by_rule(named).empty();
    return asked.stride % tiling.stride_unit() == 0 &&
           (asked.stride == 0 || asked.stride >= tiling.least_stride(DETILE_MIN_SIZE));
}

/// Rows or columns of padding are scored as such only within the buffer, so it is made as large as
/// it can be without moving a plane.
Reading fullest(Reading reading, const DetileLayout &asked)
{
    const Tiling &tiling = *reading.format().tiling;
    const auto field = tiling.has_columns() ? &DetileLayout::stride : &DetileLayout::buffer_height;
    if (asked.*field != 0 || tiling.arrangement == Arrangement::planar ||
        tiling.arrangement == Arrangement::z_order)
        return reading;
    for (Reading larger = reading;; reading = larger) {
        larger.layout.*field += tiling.has_columns() ? column_bytes : tiling.luma_tile_rows;
        if (larger.bare_bytes() > larger.layout.frame_bytes ||
            (larger.format().has_chroma_plane() &&
             larger.first_bytes() > larger.layout.chroma_offset))
            return reading;
    }
}

/// The searches look for each plane after the whole of the last, but Android's end before that.
void add_androids_frames(Pool &pool, Entry entry)
{
    const DetileLayout found = entry.layout;
    if (tiling_of(found).arrangement != Arrangement::linear)
        return;
    for (const Reading &rule :
         readings_by_rule({found.tiling, found.width, found.height, found.stride})) {
        static_cast<Reading &>(entry) = rule;
        if (android_buffers(rule.layout) != 0 && pool.fits(rule))
            pool.add(entry);
    }
}

} // namespace

int64_t rough_frame_bytes(const DetileLayout &request)
{
    constexpr int64_t of_1080p = 1920 * 1088 * 3;
    return request.width != 0 ? int64_t{3} * request.width * request.height : of_1080p;
}

Proposer::Proposer(const DetileLayout &request, Evidence &evidence, const Scan &scan, bool is_first,
                   Effort &effort)
    : request_(request), evidence_(evidence), effort_(effort), rules_(readings_by_rule(request))
{
    if (scan.picture)
        look_ = {*scan.picture, is_first};
    if (look_ && (request.tiling || has_padding(request)))
        std::ranges::copy(readings_by_rule({nullptr, request.width, request.height}),
                          std::back_inserter(rules_));
    std::erase_if(rules_, [&](const Reading &rule) {
        return rule.format().tiling->cr_first && rule.layout.tiling != request.tiling;
    });
}

DetileLayout Proposer::as_asked() const
{
    // What is given in full is proposed as it is, so the search is for what else it might be.
    DetileLayout asked = is_complete(request_)
                             ? DetileLayout{request_.tiling, request_.width, request_.height}
                             : request_;
    asked.padding = nullptr;
    return asked;
}

void Proposer::search_as_asked()
{
    if (!look_)
        return;
    search(as_asked(), *look_);
    if (is_named(request_))
        search({request_.tiling}, *look_, false);
    if (request_.width == 0 && evidence_.size())
        add_common_sizes(*evidence_.size());
}

void Proposer::search_around(const Reading &best, bool is_displaced)
{
    const Tiling &tiling = *best.format().tiling;
    if (request_.width != 0 || has_padding(request_))
        search(tiling.request(), *look_);
    // A capture may start in mid-frame. The first luma then seems to have the second frame's
    // chroma.
    if (look_->picture == 0 && !evidence_.is_one_frame() &&
        (is_displaced || best.header != 0 ||
         best.layout.frame_bytes > best.layout.stride * best.layout.height * 9 / 4)) {
        search(named_for(tiling, as_asked()), {block_bytes, false});
    }
    // A grainy picture joins nearly as well a few samples aside, where a usual width may lie.
    for (const Size size : tiling.has_columns() ? std::span<const Size>() : common_sizes()) {
        if (std::abs(tiling.least_stride(size.width) - best.pitch()) * 24 < best.pitch())
            add_plane({{&tiling}, tiling.least_stride(size.width)});
    }
}

void Proposer::keep(const Entry &best)
{
    if (best.is_searched)
        found_.push_back(best);
}

bool Proposer::make_room_for(int64_t frame_bytes)
{
    const int64_t end = stretch().end;
    likely_frame_ = frame_bytes;
    return stretch().end > end;
}

void Proposer::search_everything()
{
    is_wide_ = true;
    const bool is_bound = request_.tiling || has_padding(request_);
    if (request_.width != 0 && is_bound)
        search({nullptr, request_.width, request_.height}, *look_);
    if (request_.width != 0 || is_bound)
        search({}, *look_);
    if (look_->picture == 0 && !evidence_.is_one_frame())
        search(as_asked(), {block_bytes, false});
}

/// The searches go by the top of a frame, which may be too plain to tell its pitch.
void Proposer::add_common_sizes(int64_t bytes)
{
    for (const Size size : common_sizes()) {
        for (const int64_t pixel_bytes : {1, 2, 3, 4}) {
            if (!request_.tiling && bytes % (pixel_bytes * size.width * size.height) == 0)
                add_plane({{find_tiling("nv12")}, pixel_bytes * size.width});
        }
        for (const Reading &rule : readings_by_rule({request_.tiling, size.width, size.height})) {
            if (!is_usual(rule) || bytes % rule.layout.frame_bytes != 0 ||
                !can_have(*rule.format().tiling, request_))
                continue;
            Entry entry{rule};
            entry.is_sized = true;
            found_.push_back(entry);
        }
    }
}

void Proposer::add_plane(Plane plane)
{
    const auto add = [&](Format format) {
        const auto is_it = [&](const Plane &known) {
            return known.pitch == plane.pitch && known.format.starts_like(format);
        };
        if (std::ranges::none_of(planes_, is_it))
            planes_.push_back({format, plane.pitch});
    };
    add(plane.format);
    // Rows of 10-bit samples may as well be those of a packed format.
    if (!request_.tiling && plane.format.tiling->is_linear())
        add({find_tiling("nv12")});
}

void Proposer::search(const DetileLayout &asked, search::Look look, bool is_followed)
{
    // There must be room before the picture for the start of its frame, and for the frame before.
    Window window(evidence_, std::max<int64_t>(look.picture - 3 * rough_frame_bytes(asked), 0));
    std::vector<DetileLayout> requests;
    for (const Tiling &tiling : all_rows()) {
        if (can_have(tiling, asked))
            requests.push_back(named_for(tiling, asked));
    }
    const std::vector<search::Lead> leads = search::find_leads(window, requests, look, effort_);
    for (const search::Lead &lead : leads)
        add_plane({{&tiling_of(lead.request)}, lead.pitch.value});
    for (const int64_t origin : leads.empty() ? std::vector<int64_t>() : leads.front().origins) {
        if (origin <= longest_header)
            headers_.insert(origin);
    }
    for (const Reading &found :
         follow(window, std::span(leads).first(is_followed ? leads.size() : 0), effort_)) {
        Entry entry{fullest(found, asked)};
        entry.is_searched = true;
        entry.is_sized = asked.width != 0;
        found_.push_back(entry);
        // The buffer may show itself better without the size that was given.
        if (!entry.is_sized && request_.width != 0 && found.layout.width >= request_.width &&
            found.layout.height >= request_.height) {
            entry.layout.width = request_.width;
            entry.layout.height = request_.height;
            entry.is_sized = true;
            found_.push_back(entry);
        }
    }
}

/// Two frames and more of whatever is proposed, from before the one that shows the picture.
Range Proposer::stretch() const
{
    constexpr int64_t least_bytes = 256 << 10;
    int64_t frame = likely_frame_;
    for (const Entry &entry : found_)
        frame = std::max(frame, entry.layout.frame_bytes);
    for (const Reading &rule : rules_) {
        if (rule.layout.tiling == rules_.front().layout.tiling && is_usual(rule))
            frame = std::max(frame, rule.layout.frame_bytes);
    }
    for (const Plane &plane : is_wide_ || request_.width == 0 ? planes_ : std::vector<Plane>()) {
        if (plane.pitch == planes_.front().pitch)
            frame =
                std::max(frame, plane.format.tiling->has_columns()
                                    ? 2 * plane.pitch * plane.pitch
                                    : plane.pitch * plane.format.pixels_in(plane.pitch) * 3 / 4);
    }
    const int64_t picture = look_ ? look_->picture : 0;
    const int64_t bytes = std::max(frame * 9 / 4, least_bytes);
    return {picture < frame / 2 ? 0 : picture - frame / 2, picture + bytes};
}

void Proposer::fill(Pool &pool) const
{
    for (const Reading &rule : rules_) {
        const auto is_its = [&](const Plane &plane) { return plane.is_of(rule); };
        // The rare rules are many, and the searches try them all.
        const bool is_wanted = ((request_.tiling || look_) && pool.obeys(rule)) ||
                               std::ranges::any_of(planes_, is_its);
        Entry entry{rule};
        entry.is_sized = true;
        if (is_wanted && (is_usual(rule) || request_.padding || (look_ && pool.fits(rule))))
            pool.add(entry);
        for (const int64_t header : headers_) {
            entry.header = header;
            if (request_.tiling && is_usual(rule) && pool.obeys(rule))
                pool.add(entry);
        }
    }
    for (const Entry &entry : found_) {
        pool.add(entry);
        add_androids_frames(pool, entry);
    }
    for (const Plane &plane : planes_)
        add_tight_frames(pool, plane.format, plane.pitch, is_wide_ || !request_.tiling);
}

bool Proposer::has_rival(const Pool &pool, const Reading &reading) const
{
    if (!request_.tiling)
        return false;
    const int64_t origin = reading.frame_at(look_->picture + block_bytes);
    const int64_t from = std::max(origin + reading.first_bytes() / 3, pool.stretch().begin);
    const Range judged{from, from + reading.first_bytes() / 2};
    std::vector<Plane> others = planes_;
    for (const Reading &rule : rules_) {
        const auto is_its = [&](const Plane &plane) { return plane.is_of(rule); };
        if (rule.rule == rule.format().tiling->rules.data() && std::ranges::none_of(others, is_its))
            others.push_back({rule.format(), rule.pitch()});
    }
    std::erase_if(others, [&](const Plane &other) { return other.is_of(reading); });
    // Few rows rule out most, and more rows those that chance has favoured.
    for (const auto &[bytes, share] : {std::pair{16 << 10, 1.02}, std::pair{256 << 10, 0.99}}) {
        const auto bits = [&, sampled = bytes](Format format, int64_t pitch) {
            return plane_bits(format, pitch, origin, pool.window(), judged, effort_, sampled);
        };
        const Bits most = others.empty() ? 0 : share * bits(reading.format(), reading.pitch());
        std::erase_if(others,
                      [&](const Plane &other) { return bits(other.format, other.pitch) >= most; });
    }
    return !others.empty();
}

} // namespace detile::measure
