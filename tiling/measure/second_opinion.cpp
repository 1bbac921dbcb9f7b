// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/second_opinion.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/chroma_offset.hpp"
#include "tiling/measure/comparison.hpp"
#include "tiling/measure/faults.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/frame_bytes.hpp"
#include "tiling/measure/picture_size.hpp"
#include "tiling/measure/placement.hpp"
#include "tiling/measure/resemblance.hpp"
#include "tiling/measure/rules.hpp"

namespace detile::detect {
namespace {

/// A picture that is smoother than this is drawn, and bars are as smooth in many a wrong layout.
constexpr Bits drawn_roughness = 0.4F;

bool has_next_frame(Window &window, const Measurement &found)
{
    return window.reach(found.origin + found.layout.frame_bytes + bare_frame_bytes(found.layout));
}

/// Of the frame that was judged, and of the next if `with_next`.
Bits fit_of(Window &window, const Measurement &found, bool with_next, Bits most)
{
    const Planes planes(window, found.layout, found.origin);
    const auto fit_after = [&](int64_t move) {
        return borders_after({&planes.luma(), 1}, move, most).fit() +
               borders_after(planes.chroma(), move, most).fit();
    };
    return fit_after(0) + (with_next ? fit_after(found.layout.frame_bytes) : 0);
}

bool resembles_next(Window &window, const Measurement &found)
{
    return has_next_frame(window, found) &&
           is_resembled(Raster(window, found.layout, Component::luma, found.origin),
                        found.layout.frame_bytes);
}

class Opinion {
public:
    Opinion(const Measurement &used, Evidence &evidence) : used_(used), evidence_(evidence) {}

    /// The winner of a survey, if it is clearly better than the layout in use.
    std::optional<Measurement> better(const DetileLayout &request)
    {
        const Verdict verdict = survey(request, evidence_);
        if (!verdict.is_sure())
            return std::nullopt;
        for (const Entry &entry : verdict.ranking) {
            if (entry.standing <= DETILE_STANDING_EQUAL && is_used(entry)) {
                is_confirmed_ = true;
                is_doubtful_ = entry.is_doubtful;
                return std::nullopt;
            }
        }
        // A fault alone does not show that another tiling is right: heavy grain can make one.
        const DetileLayout &layout = verdict.best().layout;
        // Nor do seams speak against offsets, since the blocks of a codec can make them.
        const auto pitch = pitch_field(tiling_of(layout.tiling));
        const bool is_only_moved =
            layout.tiling == used_.layout.tiling && layout.*pitch == used_.layout.*pitch;
        const bool is_plainly_faulty = used_.fault != DETILE_FAULT_NONE &&
                                       used_.fault != DETILE_FAULT_FLAT &&
                                       (used_.fault != DETILE_FAULT_SEAMS || !is_only_moved) &&
                                       (layout.tiling == used_.layout.tiling || request.width == 0);
        return is_plainly_faulty || beats_used(verdict.best())
                   ? std::optional<Measurement>(verdict.best())
                   : std::nullopt;
    }

    bool is_settled() const { return is_confirmed_ && !is_doubtful_; }
    bool is_confirmed() const { return is_confirmed_; }

    /// The same geometry in a tiling that differs only in chroma or in the low bits.
    std::optional<Measurement> better_sibling()
    {
        const Tiling &own = tiling_of(used_.layout.tiling);
        for (const Tiling &tiling : tilings()) {
            Measurement sibling = used_;
            sibling.layout.tiling = &tiling;
            if (&tiling == &own || tiling.cr_first || read_alike(sibling.layout, used_.layout) ||
                !share_luma(sibling.layout, used_.layout) || rules_for(sibling.layout).empty())
                continue;
            Window window(evidence_, used_.origin);
            if (is_visibly_better(window, sibling, used_) &&
                inspect(Planes(window, sibling.layout, sibling.origin)).fault == DETILE_FAULT_NONE)
                return sibling;
        }
        return std::nullopt;
    }

    /// The whole picture, if `found` shows only a part of it.
    std::optional<Measurement> larger(const Measurement &found)
    {
        if (!is_cropped(found, evidence_))
            return std::nullopt;
        const Verdict verdict = survey({found.layout.tiling}, evidence_);
        const auto exceeds = [](const DetileLayout &a, const DetileLayout &b) {
            return a.width > b.width || a.height > b.height;
        };
        if (verdict.is_sure() && exceeds(verdict.best().layout, found.layout))
            return verdict.best();
        return std::nullopt;
    }

    /// Several true frames, or rows, can lie side by side in a size that is too large, and each of
    /// their pixels be right. The true size is then one whose frames resemble one another.
    std::optional<Measurement> other_size(const Measurement &found, bool is_suspect)
    {
        if (!is_suspect && !has_tear(found, evidence_))
            return std::nullopt;
        const bool is_own = found.layout.tiling == used_.layout.tiling;
        const Verdict verdict = survey({is_own ? found.layout.tiling : nullptr}, evidence_);
        if (!verdict.is_sure())
            return std::nullopt;
        const Measurement &free = verdict.best();
        const bool is_smaller = free.layout.frame_bytes * 9 / 8 < bare_frame_bytes(found.layout) ||
                                free.layout.frame_bytes * 3 / 2 < found.layout.frame_bytes;
        const bool is_larger =
            has_no_chroma_plane(tiling_of(found.layout.tiling)) &&
            free.layout.frame_bytes > found.layout.frame_bytes &&
            (free.layout.width > found.layout.width || free.layout.height > found.layout.height);
        Window window(evidence_, free.origin);
        return (is_smaller || is_larger) && resembles_next(window, free) ? std::optional(free)
                                                                         : std::nullopt;
    }

private:
    bool is_used(const Measurement &found)
    {
        const int64_t size = evidence_.size().value_or(0);
        const bool is_one_frame =
            size / found.layout.frame_bytes == 1 && size / used_.layout.frame_bytes == 1;
        if (found.header() != used_.header() ||
            (found.layout.frame_bytes != used_.layout.frame_bytes && !is_one_frame))
            return false;
        // Gray is the same from any offset.
        Window window(evidence_, std::min(found.origin, used_.origin));
        return read_alike(found.layout, used_.layout) ||
               (found.layout.tiling == used_.layout.tiling &&
                compare(window, found, used_) == Outcome::same);
    }

    bool beats_used(const Measurement &found)
    {
        Window window = window_at(evidence_, used_.layout, std::min(found.origin, used_.origin));
        const auto pitch = pitch_field(tiling_of(found.layout.tiling));
        if (found.layout.tiling != used_.layout.tiling ||
            found.layout.*pitch != used_.layout.*pitch)
            return is_visibly_better(window, found, used_);
        const bool with_next = has_next_frame(window, found) && has_next_frame(window, used_);
        if (!with_next && has_next_frame(window, found) && found.origin == used_.origin &&
            read_alike(found.layout, used_.layout))
            return true;
        const Bits most =
            most_line_start(Raster(window, used_.layout, Component::luma, used_.origin));
        // A black frame says nothing of the frames after it, so the next is judged in its place.
        Measurement used = used_;
        if (used.fault == DETILE_FAULT_FLAT && used.origin < found.origin && with_next)
            used.origin += used.layout.frame_bytes;
        const bool has_both = with_next && has_next_frame(window, used);
        return fit_of(window, found, has_both, most) >
               fit_of(window, used, has_both, most) + plain_break / 2;
    }

    const Measurement &used_;
    Evidence &evidence_;
    bool is_confirmed_ = false;
    bool is_doubtful_ = false;
};

} // namespace

bool has_tear(const Measurement &found, Evidence &evidence)
{
    Window window(evidence, found.origin);
    window.reach(found.origin + bare_frame_bytes(found.layout));
    // A tear between rows is in the same place in every frame.
    const bool has_next =
        has_no_chroma_plane(tiling_of(found.layout.tiling)) && has_next_frame(window, found);
    return is_torn(window, found.layout, found.origin) ||
           (has_next && is_torn(window, found.layout, found.origin + found.layout.frame_bytes));
}

bool is_cropped(const Measurement &found, Evidence &evidence)
{
    Window window(evidence, found.origin);
    window.reach(found.origin + found.layout.frame_bytes);
    return goes_on(window, found.layout, found.origin);
}

bool is_faint(const Measurement &found, Evidence &evidence)
{
    Window window(evidence, std::max<int64_t>(found.origin - found.layout.frame_bytes, 0));
    const bool has_next = has_next_frame(window, found);
    const Planes planes(window, found.layout, found.origin);
    const auto is_faint_at = [](const Raster &plane, int64_t move) {
        const Borders borders = borders_after({&plane, 1}, move);
        return borders.start + borders.corner < plain_break / 2;
    };
    if (!has_no_chroma_plane(planes.luma().tiling()) && is_faint_at(first_chroma(planes), 0))
        return true;
    // So far on lies the next frame, whose luma can pass for chroma if it is dull.
    const DetileLayout &layout = found.layout;
    if (!has_no_chroma_plane(planes.luma().tiling()) &&
        layout.chroma_offset >= planes.luma().bytes() * 7 / 4 &&
        !measure_alignment(planes).is_clear)
        return true;
    // What seems to be a gap before chroma may as well be a header before luma.
    const Raster &luma = planes.luma();
    const int64_t gap = layout.chroma_offset % luma.step(pitch_axis(luma.tiling()));
    if (found.origin == 0 && gap != 0 && !has_no_chroma_plane(luma.tiling()) &&
        borders_after({&luma, 1}, gap).fit() + plain_break / 3 > borders_of(luma).fit())
        return true;
    // Without a next frame, this one's start is all that tells their length.
    return !has_next && found.origin != 0 && is_faint_at(planes.luma(), 0);
}

Measurement examine(const DetileLayout &layout, Evidence &evidence, int64_t picture)
{
    Measurement found{layout, nullptr, round_down(picture + block_bytes, layout.frame_bytes)};
    if (const auto size = evidence.size())
        found.origin =
            std::min(found.origin, round_down(std::max<int64_t>(*size - layout.frame_bytes, 0),
                                              layout.frame_bytes));
    Window window(evidence, std::max<int64_t>(found.origin - layout.frame_bytes, 0));
    const bool has_next = has_next_frame(window, found);
    const Planes planes(window, layout, found.origin);
    const Inspection inspection = inspect(planes);
    found.fault = inspection.fault;
    found.roughness = inspection.roughness;
    found.is_doubtful = inspection.is_doubtful;
    if (found.fault != DETILE_FAULT_NONE)
        return found;

    const auto is_pinned = [&](std::span<const Raster> rasters, int64_t move) {
        return borders_after(rasters, move).pin_it();
    };
    found.is_loose =
        !is_pinned(planes.all, 0) || (has_next && !is_pinned(planes.all, layout.frame_bytes));
    // Frames that are too long can leave the second one short.
    found.is_loose |= !has_next && window.end() > found.origin + layout.frame_bytes * 3 / 2;
    // A cut may lead to black or to snow, but not to chroma that is luma.
    if (has_next && found.is_loose) {
        const DetileFault next =
            inspect(planes.moved(layout.frame_bytes, layout.frame_bytes)).fault;
        if (next == DETILE_FAULT_PLANES || next == DETILE_FAULT_SEAMS)
            found.fault = DETILE_FAULT_WIDTH;
    }
    return found;
}

std::optional<Measurement> second_opinion(const Measurement &used, Told told, Evidence &evidence)
{
    const DetileLayout &layout = used.layout;
    const bool has_fault = used.fault != DETILE_FAULT_NONE;
    Opinion opinion(used, evidence);
    std::optional<Measurement> found;
    if (has_fault || used.is_loose)
        found = opinion.better({layout.tiling, layout.width, layout.height});

    // What fits no rule has had only the lenient tests, and so has what the step above found.
    const bool is_unproven = !used.rule && !told.padding && used.roughness > drawn_roughness;
    const bool wants_rivals =
        found || ((has_fault || used.is_doubtful || is_unproven) && !opinion.is_settled());
    if (told.tiling && wants_rivals) {
        const Measurement so_far = found.value_or(used);
        if (auto rival = Opinion(so_far, evidence).better({nullptr, layout.width, layout.height}))
            found = rival;
    } else if (told.tiling && !has_fault) {
        found = opinion.better_sibling();
    }

    if (!found && has_fault && !opinion.is_confirmed())
        return opinion.better({});
    const Measurement &best = found ? *found : used;
    if (auto resized = found || !told.padding ? opinion.larger(best) : std::nullopt)
        return resized;
    if (auto resized = opinion.other_size(best, !best.rule && (found || is_unproven)))
        return resized;
    return found;
}

} // namespace detile::detect
