// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/finalists.hpp"

#include "tiling/layout/options.hpp"
#include "tiling/measure/chroma_kind.hpp"
#include "tiling/measure/first_picture.hpp"

#include <set>

namespace detile::measure {
namespace {

using Entries = std::vector<Entry>;

class Selector {
public:
    Selector(const Pool &pool, int64_t picture)
        : pool_(pool), request_(pool.request()), picture_(picture)
    {
    }

    Finalists choose(const Entries &all, bool can_be_read)
    {
        part_ = part_for(all);
        return {part_, finalists_of(all, can_be_read)};
    }

private:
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
            if (entry.total < too_near * best.total || pool_.stands(entry) ||
                &entry == std::to_address(searched))
                bytes = std::max(bytes, entry.layout.frame_bytes * (entry.rule ? 17 : 10) / 8);
        }
        return Range{begin, start + bytes}.within(pool_.stretch());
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
        const double share = is_sparse(entry, pool_.stretch()) ? 0.4 : 0.1;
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
        // Against a size that nobody uses, so is the best of each tiling.
        std::set<const Tiling *> searched;
        Entries chosen;
        size_t obeying = 0;
        for (Entry entry : all) {
            const Bits slack = slack_of(entry, all.front().total);
            const bool is_near = (entry.total < too_near * all.front().total + slack &&
                                  chosen.size() < (is_backed(entry) ? 2 * most : most)) ||
                                 (entry.is_searched && free_places > 0) ||
                                 (entry.is_searched && !has_known_size(chosen.front()) &&
                                  searched.insert(entry.format().tiling).second);
            free_places -= static_cast<int>(entry.is_searched);
            const bool is_near_obeying = first_obeying != all.end() &&
                                         entry.total < too_near * first_obeying->total + slack &&
                                         obeying < most / 2 && could_obey(entry);
            if (!is_near && !is_near_obeying && !pool_.stands(entry))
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
        if (!entry.raw && !pool_.stands(entry) && !is_drawn(entry) &&
            chroma_kind(pool_.window(), entry, pool_.origin_of(entry, picture_)) ==
                ChromaKind::luma)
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
        const auto obeying_first = obeying == chosen.end() ? std::nullopt : std::optional(*obeying);
        const bool is_plain = is_drawn(first) || is_sparse(first, part_);
        const auto is_near = [&](const Entry &entry) {
            const Entry &leader = pool_.obeys(entry) && obeying_first ? *obeying_first : first;
            // Of the same rows in another place, an estimate sees others.
            const double share = !entry.is_searched || !has_shape_of(entry, leader) ? far_behind
                                 : leader.is_searched ? too_near * far_behind
                                                      : 1.1;
            return is_plain || entry.total < share * leader.total ||
                   (pool_.stands(entry) && !pool_.stands(first));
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
            // Estimates are out by much the same share, but by a large one only by chance.
            if (entry.total * std::min(error, usual_error) < best && is_backed(entry))
                score_again(entry, true);
            else
                entry.total *= error;
        }
        std::ranges::stable_sort(chosen, {}, &Entry::total);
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
            const auto key = std::tuple(entry.format().tiling, entry.raw,
                                        pool_.origin_of(entry, picture_), layout.stride,
                                        layout.height, layout.buffer_height, layout.chroma_offset);
            if (!trims_.contains(key))
                trims_[key] = trim(pool_.window(), entry, pool_.origin_of(entry, picture_));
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

    const Pool &pool_;
    const DetileLayout &request_;
    int64_t picture_;
    Range part_;
    std::map<std::tuple<const DetileTiling *, const RawFormat *, int64_t, int64_t, int, int64_t,
                        int64_t>,
             Trim>
        trims_;
};

} // namespace

Finalists choose_finalists(const Pool &pool, const Entries &all, int64_t picture, bool can_be_read)
{
    return Selector(pool, picture).choose(all, can_be_read);
}

} // namespace detile::measure
