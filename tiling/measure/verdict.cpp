// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/verdict.hpp"

#include "tiling/layout/options.hpp"
#include "tiling/measure/chroma_kind.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/profile.hpp"
#include "tiling/measure/search/starts.hpp"
#include "tiling/measure/sheet.hpp"

#include <cmath>

namespace detile::measure {
namespace {

using Entries = std::vector<Entry>;

/// Estimates that differ by less than this may be in either order.
constexpr double too_near = 1.02;
constexpr int64_t sampled_bytes = 96 << 10;
/// Test cards and screens take less than this, and photographs more.
constexpr double plain_bits_per_byte = 0.5;
/// Grain leaves little of a picture's likeness, and chance makes a third of this.
constexpr double least_gain = 0.012;
/// By this share another reading must be better than a rule that fits.
constexpr double far_better = 0.02;
/// Black frames take less.
constexpr double flat_bits_per_byte = 0.1;

/// Whether two readings make the same pictures of the frames in a stretch.
bool look_the_same(const Reading &a, const Reading &b, const Pool &pool, Range stretch)
{
    const auto frames_of = [&](const Reading &reading) {
        const int64_t bytes =
            pool.size().value_or(Window::max_bytes) - reading.header + reading.spare_bytes();
        return std::tuple(bytes / reading.layout.frame_bytes, reading.layout.width,
                          reading.layout.height, reading.layout.tiling->depth, reading.raw);
    };
    if (frames_of(a) != frames_of(b))
        return false;
    const std::vector<Channel> channels[] = {a.channels(), b.channels()};
    const int64_t first = std::max<int64_t>(
        (stretch.begin - a.header + a.layout.frame_bytes - 1) / a.layout.frame_bytes, 0);
    for (int64_t frame = first;
         frame == first || a.header + frame * a.layout.frame_bytes + a.bare_bytes() <= stretch.end;
         frame++) {
        for (size_t i = 0; i < channels[0].size(); i++) {
            Sheet one(pool.window(), channels[0][i], a.header + frame * a.layout.frame_bytes);
            Sheet other(pool.window(), channels[1][i], b.header + frame * b.layout.frame_bytes);
            Line lines[] = {Line(one.columns()), Line(other.columns())};
            const int width = std::min({channels[0][i].width, one.columns(), other.columns()});
            for (int y = 0; y < channels[0][i].height; y++) {
                one.read(y, lines[0]);
                other.read(y, lines[1]);
                if (!std::equal(lines[0].data(), lines[0].data() + width, lines[1].data()))
                    return false;
            }
        }
    }
    return true;
}

bool has_shape_of(const Reading &a, const Reading &b)
{
    return a.format().tiling == b.format().tiling && a.raw == b.raw && a.pitch() == b.pitch();
}

class Judge {
public:
    Judge(const Pool &pool, int64_t picture, bool crop_is_meant)
        : pool_(pool), request_(pool.request()), picture_(picture), crop_is_meant_(crop_is_meant)
    {
    }

    Verdict decide(bool picture_was_seen)
    {
        Entries all = pool_.entries();
        Verdict verdict{.stretch = pool_.stretch(), .picture = picture_};
        verdict.picture_was_seen = picture_was_seen;
        const Bits plain = plain_bits(pool_.stretch());
        if (plain < flat_bits_per_byte * static_cast<double>(pool_.stretch().size()))
            verdict.kind = DETILE_VERDICT_FLAT;
        if (all.empty())
            return verdict;
        verdict.shows_picture =
            picture_was_seen && std::ranges::min(all, {}, [](const Entry &entry) {
                                    return entry.score.coded;
                                }).score.coded < (1 - least_gain) * plain;
        if (verdict.shows_picture)
            verdict.kind = DETILE_VERDICT_UNSURE;
        verdict.stretch = part_ = part_for(all);
        finalists_ = finalists_of(all, verdict.shows_picture || is_named(request_));

        Entries &ranking = verdict.ranking;
        std::ranges::copy_if(finalists_, std::back_inserter(ranking),
                             [&](const Entry &entry) { return pool_.obeys(entry); });
        is_outdone_ = !ranking.empty() && ranking.front().raw;
        // In RGB, the edge of a letterbox is still the cheapest place for a frame to end.
        const auto raw = std::ranges::find_if(ranking, [&](const Entry &entry) {
            return is_outdone_ && has_shape_of(entry, ranking.front()) && is_credible(entry);
        });
        if (raw != ranking.end() && verdict.shows_picture)
            verdict.raw = *raw;
        std::erase_if(ranking, [](const Entry &entry) { return entry.raw; });
        if (!ranking.empty() && is_named(request_))
            verdict.overruled = put_rule_first(ranking);
        if (verdict.shows_picture)
            verdict.better = better_than(verdict.raw       ? &*verdict.raw
                                         : ranking.empty() ? nullptr
                                                           : &ranking.front());
        if (!ranking.empty())
            set_standings(verdict);
        verdict.starts_in_snow =
            verdict.shows_picture && !verdict.is_sure() && starts_in_snow(finalists_.front());
        return verdict;
    }

private:
    /// Of the bytes as plain rows of a length that no picture has, or as noise if that is less.
    Bits plain_bits(Range stretch) const
    {
        const Reading rows =
            endless_plane({find_tiling("nv12")}, 941, stretch.begin, stretch.size() + 1);
        return std::min(
            estimate(rows, pool_.window(), stretch, sampled_bytes, pool_.effort()).coded,
            7.7 * static_cast<double>(stretch.size()));
    }

    bool starts_in_snow(const Entry &best) const
    {
        const Range head =
            Range{picture_, picture_ + best.layout.frame_bytes}.within(pool_.stretch());
        return estimate(best, pool_.window(), head, sampled_bytes, pool_.effort()).coded >=
               (1 - least_gain) * plain_bits(head);
    }

    /// Two frames and the start of a third.
    Range part_for(const Entries &all) const
    {
        const Entry &best = all.front();
        const int64_t start = std::max(best.frame_at(picture_ + block_bytes), int64_t{0});
        const int64_t begin = start < best.layout.frame_bytes ? 0 : start - block_bytes;
        // Small frames of an odd size may be only the plain top of a large one.
        const int64_t least_bytes = (has_known_size(best) ? 64 : 512) * block_bytes;
        int64_t bytes = std::max(best.layout.frame_bytes * 17 / 8, least_bytes);
        const auto searched = std::ranges::find_if(all, &Entry::is_searched);
        for (const Entry &entry : all) {
            if (entry.total < too_near * best.total || stands(entry) ||
                &entry == std::to_address(searched))
                bytes = std::max(bytes, entry.layout.frame_bytes * (entry.rule ? 17 : 10) / 8);
        }
        return Range{begin, start + bytes}.within(pool_.stretch());
    }

    bool stands(const Entry &entry) const
    {
        return is_named(request_) && (entry.rule || is_complete(request_)) && entry.header == 0 &&
               pool_.obeys(entry) && (pool_.fits(entry) || !pool_.size());
    }

    /// False if one of the `chosen` is the same reading and as well described. Else that one goes.
    static bool takes_place(Entry &entry, Entries &chosen)
    {
        const auto twin = std::ranges::find_if(chosen, [&](const Entry &other) {
            return other.has_buffer_of(entry) &&
                   other.layout.buffer_height == entry.layout.buffer_height &&
                   other.layout.width == entry.layout.width &&
                   other.layout.height == entry.layout.height;
        });
        if (twin == chosen.end())
            return true;
        entry.is_searched = twin->is_searched |= entry.is_searched;
        if (!entry.is_sized || (twin->is_sized && (twin->rule || !entry.rule)))
            return false;
        chosen.erase(twin);
        return true;
    }

    bool is_backed(const Entry &entry) const
    {
        return entry.is_searched || (has_known_size(entry) && pool_.fits(entry));
    }

    /// How far an estimate may be out. The few bits of a pattern lie in few rows, which it may miss
    /// or count many times.
    Bits slack_of(const Entry &entry, Bits best) const
    {
        const double share =
            entry.score.coded < plain_bits_per_byte * static_cast<double>(pool_.stretch().size())
                ? 0.4
                : 0.1;
        return 32 * side_of(entry) + (is_backed(entry) || entry.rule ? share * best : 0);
    }

    /// Those whose estimates are too near the best to tell, with or without what the request gives.
    Entries finalists_of(const Entries &all, bool can_be_read)
    {
        constexpr int64_t most_samples = 60'000'000;
        const auto most = static_cast<size_t>(
            std::clamp<int64_t>(most_samples / std::max<int64_t>(part_.size(), 1), 6, 16));
        const auto could_obey = [&](Entry entry) {
            if (request_.padding && !entry.is_sized)
                finish(entry);
            return pool_.obeys(entry) && !entry.raw;
        };
        const auto first_obeying = std::ranges::find_if(all, could_obey);
        // So many of the searches' results are scored whatever their estimates.
        int free_places = request_.tiling ? 2 : 4;
        Entries chosen;
        size_t obeying = 0;
        for (Entry entry : all) {
            const Bits slack = slack_of(entry, all.front().total);
            const bool is_near = (entry.total < too_near * all.front().total + slack &&
                                  chosen.size() < (is_backed(entry) ? 2 * most : most)) ||
                                 (entry.is_searched && free_places > 0);
            free_places -= static_cast<int>(entry.is_searched);
            const bool is_near_obeying = first_obeying != all.end() &&
                                         entry.total < too_near * first_obeying->total + slack &&
                                         obeying < most / 2 && could_obey(entry);
            if (!is_near && !is_near_obeying && !stands(entry))
                continue;
            finish(entry);
            if (!takes_place(entry, chosen))
                continue;
            obeying += is_near_obeying ? 1 : 0;
            chosen.push_back(entry);
        }
        for (Entry &entry : chosen)
            score_again(entry, false);
        std::ranges::stable_sort(chosen, {}, &Entry::total);
        if (can_be_read)
            score_exactly(chosen);
        return chosen;
    }

    /// The luma of a later frame is cheap as chroma, since it has the very same edges.
    void score_again(Entry &entry, bool is_exact) const
    {
        constexpr double against_luma = 1.08;
        pool_.score_again(entry, part_, is_exact);
        if (!entry.raw && !stands(entry) && !is_drawn(entry) &&
            chroma_kind(pool_.window(), entry, origin_of(entry)) == ChromaKind::luma)
            entry.total *= against_luma;
    }

    /// Those that could be the best, or the best that obeys. The others keep their distance.
    void score_exactly(Entries &chosen) const
    {
        constexpr double far_behind = 1.015;
        constexpr double usual_error = 1.03;
        const Entry first = chosen.front();
        const auto obeying = std::ranges::find_if(
            chosen, [&](const Entry &entry) { return pool_.obeys(entry) && !entry.raw; });
        const Bits best_obeying = obeying == chosen.end() ? 0 : obeying->total;
        const bool is_plain =
            is_drawn(first) ||
            first.score.coded < plain_bits_per_byte * static_cast<double>(part_.size());
        const auto is_near = [&](const Entry &entry) {
            // Of the same rows in another place, an estimate sees others.
            const double share = has_shape_of(entry, first) && entry.is_searched
                                     ? too_near * far_behind
                                     : far_behind;
            return is_plain ||
                   entry.total < share * (pool_.obeys(entry) ? std::max(best_obeying, first.total)
                                                             : first.total) ||
                   (stands(entry) && !stands(first));
        };
        const auto rest = std::stable_partition(chosen.begin(), chosen.end(), is_near);
        if (rest == chosen.begin() + 1 && obeying == chosen.begin() && !is_plain)
            return;
        for (Entry &entry : std::span(chosen.begin(), rest))
            score_again(entry, true);
        const double error = chosen.front().total / first.total;
        const Bits best =
            std::ranges::min(std::span(chosen.begin(), rest), {}, &Entry::total).total;
        for (Entry &entry : std::span(rest, chosen.end())) {
            // Estimates are out by much the same share, but no more than this but by chance.
            if (entry.total * std::min(error, usual_error) < best && is_backed(entry))
                score_again(entry, true);
            else
                entry.total *= error;
        }
        std::ranges::stable_sort(chosen, {}, &Entry::total);
    }

    /// The frame that shows the picture, or the next if the window lacks its start.
    int64_t origin_of(const Reading &reading) const
    {
        const int64_t origin = reading.frame_at(picture_ + block_bytes);
        const int64_t least = std::max(pool_.window().range().begin, reading.header);
        const int64_t whole = origin < least ? origin + reading.layout.frame_bytes : origin;
        return whole + reading.first_bytes() > pool_.window().range().end &&
                       whole - reading.layout.frame_bytes >= least
                   ? whole - reading.layout.frame_bytes
                   : whole;
    }

    /// Trims a picture whose size was not given, and gives it the rule that has the same buffer.
    void finish(Entry &entry)
    {
        DetileLayout &layout = entry.layout;
        if (entry.is_sized && request_.width == 0) {
            entry.rule = nullptr;
            entry.is_sized = false;
        }
        if (!entry.is_sized) {
            layout = whole_buffer(entry).layout;
            const auto key =
                std::tuple(entry.format().tiling, entry.raw, origin_of(entry), layout.stride,
                           layout.height, layout.buffer_height, layout.chroma_offset);
            if (!trims_.contains(key))
                trims_[key] = trim(pool_.window(), entry, origin_of(entry));
            entry.trim = trims_[key];
            layout.width = entry.trim.size.width;
            layout.height = entry.trim.size.height;
        }
        if (entry.rule || entry.raw)
            return;
        const bool obeyed = pool_.obeys(entry);
        const bool is_z_order = entry.format().tiling->arrangement == Arrangement::z_order;
        for (Reading rule : readings_by_rule({layout.tiling, layout.width, layout.height})) {
            rule.header = entry.header;
            if (rule.has_buffer_of(entry) &&
                (!is_z_order || rule.layout.buffer_height == layout.buffer_height) &&
                (!obeyed || pool_.obeys(rule))) {
                static_cast<Reading &>(entry) = rule;
                return;
            }
        }
    }

    /// Whether `other` is so much better that it counts against `given`. An almost flat picture has
    /// few bits, so against one that fits, the margin must be large both in itself and as a share.
    bool beats(const Entry &other, const Entry &given, double share) const
    {
        if (stands(given) && is_drawn(given))
            return false;
        const Bits line = side_of(given) + 256;
        const Bits gain = given.total - other.total;
        const Bits coded_gain = given.score.coded - other.score.coded;
        const Bits far = share * (given.score.coded + static_cast<double>(part_.size()));
        const bool fits = pool_.fits(given);
        // The edges of bars are as straight as seams.
        if (given.score.coded < plain_bits_per_byte * static_cast<double>(part_.size()) &&
            (fits || !pool_.size()))
            return gain > 0 &&
                   coded_gain > 2 * line + std::max(far, 0.005 * static_cast<double>(part_.size()));
        // The coder has most to learn of noise, and less if a reading takes some for padding.
        const Bits learning = fits ? 4 * static_cast<Bits>(given.score.cells) : 0;
        if (fits || !has_shape_of(given, other))
            return gain > 2 * line + far + learning && coded_gain > far / 2;
        // Padding that repeats the picture's edge costs no more as picture.
        if (given.has_buffer_of(other))
            return std::min(gain, coded_gain) > line;
        return gain > line && (pool_.size() || coded_gain > 0);
    }

    /// A rule that fits is the reading, unless another layout is far better. Returns it in that
    /// case.
    std::optional<Entry> put_rule_first(Entries &ranking) const
    {
        constexpr double favour_of_default = 0.002;
        const Rule *const usual = candidates(request_, Log()).front().rule;
        auto rule = ranking.end();
        const auto merit = [&](const Entry &entry) {
            return entry.total - (entry.rule == usual ? side_of(entry) + 256 +
                                                            favour_of_default * entry.score.coded +
                                                            entry.score.doubt / 2
                                                      : 0);
        };
        for (auto entry = ranking.begin(); entry != ranking.end(); ++entry) {
            if (stands(*entry) && (is_usual(*entry) || pool_.size()) &&
                (rule == ranking.end() || merit(*entry) < merit(*rule)))
                rule = entry;
        }
        if (rule == ranking.end() || rule == ranking.begin())
            return std::nullopt;
        const Entry &best = ranking.front();
        if (!best.has_buffer_of(*rule) && !stands(best) && beats(best, *rule, far_better))
            return *rule;
        if (!stands(best) || merit(*rule) < merit(best))
            std::rotate(ranking.begin(), rule, rule + 1);
        return std::nullopt;
    }

    /// A smaller size in the same buffer is a crop, if it is by no more than a codec pads, or if
    /// padding options ask for it. A larger one only shows the padding.
    bool is_crop_of(const Entry &given, const Entry &other) const
    {
        constexpr int codec_padding = 16;
        return given.has_buffer_of(other) &&
               (crop_is_meant_ || (other.layout.width <= given.layout.width + codec_padding &&
                                   other.layout.height <= given.layout.height + codec_padding));
    }

    std::optional<Entry> better_than(const Entry *given) const
    {
        constexpr double clearly = 0.002;
        const Entry &best = finalists_.front();
        if (pool_.obeys(best) || !is_credible(best))
            return std::nullopt;
        // Ordered dither repeats every few rows, which favours formats with wider ones.
        const bool is_resized = given && has_shape_of(*given, best);
        const double share =
            given && (best.raw || is_resized) && stands(*given) ? far_better : clearly;
        if (given && (is_crop_of(*given, best) || !beats(best, *given, share)))
            return std::nullopt;
        // The size that was given is kept if it is only a little smaller or larger.
        const auto sized = std::ranges::find_if(finalists_, [&](const Entry &entry) {
            return entry.is_sized && entry.has_buffer_of(best) &&
                   std::abs(entry.layout.width - best.layout.width) <= 16 &&
                   std::abs(entry.layout.height - best.layout.height) <= 16;
        });
        return sized == finalists_.end() || pool_.obeys(*sized) ? best : *sized;
    }

    /// Raw formats are proposed without a search, so the size must speak for them.
    bool is_credible(const Entry &entry) const
    {
        return !has_seams(entry) && (!entry.raw || has_known_size(entry) || pool_.fits(entry));
    }

    /// Patterns have regular lines of their own.
    bool has_seams(const Entry &entry) const
    {
        return !is_drawn(entry) &&
               std::min(entry.layout.width, entry.layout.height) >= least_measured_side &&
               entry.score.coded > plain_bits_per_byte * static_cast<double>(part_.size()) &&
               Profile(pool_.window(), entry.channels().front(), origin_of(entry)).has_seams();
    }

    /// Whether what it takes for chroma is filler or luma. A frame by a rule may simply be broken.
    bool lacks_chroma(const Entry &entry) const
    {
        if (entry.rule && pool_.fits(entry) && is_named(request_))
            return false;
        return chroma_kind(pool_.window(), entry, origin_of(entry)) != ChromaKind::chroma;
    }

    bool is_displaced(const Entry &entry) const
    {
        return entry.format().has_chroma_plane() && !is_drawn(entry) &&
               search::Starts(pool_.window(), entry.layout, search::Part::chroma)
                       .displacement(origin_of(entry) + entry.layout.chroma_offset) != 0;
    }

    bool has_undisplaced_rival() const
    {
        const Entry &best = finalists_.front();
        return std::ranges::any_of(std::span(finalists_).subspan(1), [&](const Entry &other) {
            return other.total < too_near * best.total && has_shape_of(other, best) &&
                   other.is_searched && !is_displaced(other);
        });
    }

    /// Whether much of what it takes for padding looks like a picture.
    bool skips_picture(const Entry &entry) const
    {
        const int64_t origin = origin_of(entry);
        const DetileLayout &layout = entry.layout;
        int64_t skipped = 0;
        for (const Range gap : {Range{entry.first_bytes(), layout.chroma_offset},
                                Range{entry.bare_bytes(), layout.frame_bytes}}) {
            const Range there = gap.moved(origin).within(pool_.window().range());
            for (int64_t at = there.begin; at + block_bytes <= there.end; at += block_bytes)
                skipped += shows_picture({pool_.window().at(at), block_bytes}) ? block_bytes : 0;
        }
        return 32 * skipped > entry.bare_bytes();
    }

    DetileFault fault_of(const Entry &best, const Verdict &verdict) const
    {
        if (verdict.kind == DETILE_VERDICT_FLAT)
            return DETILE_FAULT_FLAT;
        if (!verdict.shows_picture)
            return DETILE_FAULT_NOISE;
        if (is_outdone_)
            return DETILE_FAULT_WORSE;
        if (has_seams(best))
            return DETILE_FAULT_SEAMS;
        return lacks_chroma(best) ? DETILE_FAULT_PLANES : DETILE_FAULT_NONE;
    }

    bool is_borne_out(const Entry &best) const
    {
        if (pool_.fits(best) || has_padding(request_))
            return true;
        // Where frames run straight on, a search may take any edge for their end.
        return ((best.rule && best.format().has_chroma_plane()) || has_known_size(best)) &&
               starts_plainly(best);
    }

    /// Whether there is a break where it has chroma start, and the next frame if that is in view.
    bool starts_plainly(const Entry &entry) const
    {
        const int64_t origin = origin_of(entry);
        const auto breaks = [&](search::Part part, int64_t at) {
            const search::Starts starts(pool_.window(), entry.layout, part);
            return at + 3 * starts.band() > pool_.window().end() ||
                   starts.rise(at) > search::plain_rise / 2;
        };
        if (!entry.format().has_chroma_plane())
            return std::ranges::any_of(finalists_, [&](const Entry &other) {
                return other.is_searched && other.has_planes_of(entry);
            });
        return breaks(search::Part::chroma, origin + entry.layout.chroma_offset) &&
               breaks(search::Part::luma, origin + entry.layout.frame_bytes);
    }

    void set_standings(Verdict &verdict) const
    {
        Entry &best = verdict.ranking.front();
        best.fault = fault_of(best, verdict);
        // What chance makes of the same samples in another order or place.
        const Bits chance = std::sqrt(best.score.coded) + 100;
        bool has_rival = false;
        for (Entry &entry : std::span(verdict.ranking).subspan(1)) {
            const bool is_alike = has_shape_of(entry, best);
            if (entry.has_buffer_of(best) && entry.layout.height != best.layout.height)
                entry.standing = DETILE_STANDING_OTHER_SIZE;
            else if (entry.total - best.total > chance)
                continue;
            else if (look_the_same(best, entry, pool_, part_))
                entry.standing = DETILE_STANDING_EQUAL;
            else
                entry.standing = DETILE_STANDING_POSSIBLE;
            entry.fault = best.fault;
            if (entry.standing == DETILE_STANDING_POSSIBLE)
                (is_alike ? verdict.is_close : has_rival) = true;
        }
        verdict.is_close = !is_borne_out(best) ||
                           (!best.rule && (verdict.is_close || has_rival ||
                                           (!has_padding(request_) && skips_picture(best))));
        if (best.fault != DETILE_FAULT_NONE)
            return;
        best.standing = DETILE_STANDING_BEST;
        verdict.is_displaced = !pool_.fits(best) && is_displaced(best);
        // A few samples aside, a picture between bars takes the same bits.
        verdict.is_close |=
            verdict.is_displaced && !has_padding(request_) && has_undisplaced_rival();
        if (!has_rival && !verdict.better)
            verdict.kind =
                best.format().tiling->is_linear() ? DETILE_VERDICT_LINEAR : DETILE_VERDICT_TILED;
    }

    const Pool &pool_;
    const DetileLayout &request_;
    int64_t picture_;
    bool crop_is_meant_;
    Range part_;
    bool is_outdone_ = false; ///< By a raw format.
    Entries finalists_;
    std::map<std::tuple<const DetileTiling *, const RawFormat *, int64_t, int64_t, int, int64_t,
                        int64_t>,
             Trim>
        trims_;
};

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

Verdict decide(const Pool &pool, std::optional<int64_t> picture, bool crop_is_meant)
{
    return Judge(pool, picture.value_or(0), crop_is_meant).decide(picture.has_value());
}

} // namespace detile::measure
