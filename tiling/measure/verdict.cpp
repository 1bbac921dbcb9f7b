// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/verdict.hpp"

#include "tiling/layout/options.hpp"
#include "tiling/measure/chroma_kind.hpp"
#include "tiling/measure/finalists.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/profile.hpp"
#include "tiling/measure/search/starts.hpp"
#include "tiling/measure/sheet.hpp"

#include <cmath>

namespace detile::measure {
namespace {

using Entries = std::vector<Entry>;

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
        Finalists chosen =
            choose_finalists(pool_, all, picture_, verdict.shows_picture || is_named(request_));
        verdict.stretch = part_ = chosen.part;
        finalists_ = std::move(chosen.entries);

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
            verdict.better = better_than(verdict.leader());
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
            estimate(rows, pool_.window(), stretch, estimated_bytes, pool_.effort()).coded,
            7.7 * static_cast<double>(stretch.size()));
    }

    bool starts_in_snow(const Entry &best) const
    {
        const Range head =
            Range{picture_, picture_ + best.layout.frame_bytes}.within(pool_.stretch());
        return estimate(best, pool_.window(), head, estimated_bytes, pool_.effort()).coded >=
               (1 - least_gain) * plain_bits(head);
    }

    int64_t origin_of(const Reading &reading) const { return pool_.origin_of(reading, picture_); }

    /// Whether `other` is so much better that it counts against `given`. An almost flat picture has
    /// few bits, so against one that fits, the margin must be large both in itself and as a share.
    bool beats(const Entry &other, const Entry &given, double share) const
    {
        if (pool_.stands(given) && is_drawn(given))
            return false;
        const Bits line = side_of(given) + 256;
        const Bits gain = given.total - other.total;
        const Bits coded_gain = given.score.coded - other.score.coded;
        const Bits far = share * (given.score.coded + static_cast<double>(part_.size()));
        const bool fits = pool_.fits(given);
        // The edges of bars are as straight as seams.
        if (is_sparse(given, part_) && (fits || !pool_.size()))
            return gain > 0 &&
                   coded_gain > 2 * line + std::max(far, 0.005 * static_cast<double>(part_.size()));
        // The coder has most to learn of noise, and less if a reading takes some for padding.
        const Bits learning = fits ? 4 * static_cast<Bits>(given.score.cells) : 0;
        if (fits || !has_shape_of(given, other))
            return gain > 2 * line + far + learning && coded_gain > far / 2;
        // Padding that repeats the picture's edge costs no more as picture.
        if (given.has_buffer_of(other))
            return std::min(gain, coded_gain) > line;
        return gain > line + std::sqrt(given.score.coded) / 2 && (pool_.size() || coded_gain > 0);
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
            if (pool_.stands(*entry) && (is_usual(*entry) || pool_.size()) &&
                (rule == ranking.end() || merit(*entry) < merit(*rule)))
                rule = entry;
        }
        if (rule == ranking.end() || rule == ranking.begin())
            return std::nullopt;
        const Entry &best = ranking.front();
        if (!best.has_buffer_of(*rule) && !pool_.stands(best) && beats(best, *rule, far_better))
            return *rule;
        if (!pool_.stands(best) || merit(*rule) < merit(best))
            std::rotate(ranking.begin(), rule, rule + 1);
        return std::nullopt;
    }

    /// A smaller size in the same buffer is a crop, if it is by no more than a codec pads, or if
    /// padding options ask for it. A larger one only shows the padding.
    bool is_crop_of(const Entry &given, const Entry &other) const
    {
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
            given && (best.raw || is_resized) && pool_.stands(*given) ? far_better : clearly;
        if (given && (is_crop_of(*given, best) || !beats(best, *given, share)))
            return std::nullopt;
        // The size that was given is kept if it is only a little smaller or larger.
        const auto sized = std::ranges::find_if(finalists_, [&](const Entry &entry) {
            return entry.is_sized && entry.has_buffer_of(best) &&
                   std::abs(entry.layout.width - best.layout.width) <= codec_padding &&
                   std::abs(entry.layout.height - best.layout.height) <= codec_padding;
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
               !is_sparse(entry, part_) &&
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
        if (has_padding(request_))
            return true;
        // Of all sizes and formats, several divide any file.
        if (pool_.fits(best))
            return request_.width != 0 || is_drawn(best) || !best.format().has_chroma_plane() ||
                   starts_plainly(best);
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

    bool has_fitting_raw_rival(const Entry &best, Bits chance) const
    {
        return !pool_.fits(best) && std::ranges::any_of(finalists_, [&](const Entry &entry) {
            return entry.raw && has_known_size(entry) && pool_.fits(entry) &&
                   entry.total < best.total + chance;
        });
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
        // Some rule has nearly any buffer, at some size.
        const bool is_expected = best.rule && (request_.width != 0 || pool_.fits(best));
        verdict.is_close = !is_borne_out(best) || has_fitting_raw_rival(best, chance) ||
                           (!is_expected && (verdict.is_close || has_rival ||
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
};

} // namespace

Verdict decide(const Pool &pool, std::optional<int64_t> picture, bool crop_is_meant)
{
    return Judge(pool, picture.value_or(0), crop_is_meant).decide(picture.has_value());
}

} // namespace detile::measure
