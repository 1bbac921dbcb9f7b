// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/choice.hpp"

#include "tiling/detect/judge.hpp"
#include "tiling/options.hpp"

namespace detile {
namespace {

using Candidates = std::vector<Candidate>;

template <typename Predicate>
Candidates those(const Candidates &all, Predicate wanted)
{
    Candidates some;
    std::copy_if(all.begin(), all.end(), std::back_inserter(some),
                 [&](const Candidate &candidate) { return wanted(candidate.layout.frame_bytes); });
    return some;
}

const DetileLayout &smallest(const Candidates &all)
{
    return std::ranges::min_element(
               all, {}, [](const Candidate &candidate) { return candidate.layout.frame_bytes; })
        ->layout;
}

/// The options that select each of `others` in place of `chosen`.
std::string alternatives(const DetileLayout &chosen, std::span<const Candidate> others,
                         const Log &log)
{
    return join(others, "; or ", [&](const Candidate &other) {
        return concat(differences(chosen, other.layout, log), " (", other.rule->producer, ')');
    });
}

/// Those that a frame of `size` bytes holds. Never empty.
Candidates held_by_frame(const Candidates &all, int64_t size, const Log &log)
{
    Candidates held = those(all, [&](int64_t bytes) { return bytes <= size; });
    if (held.empty()) {
        const DetileLayout &least = smallest(all);
        throw Error(DETILE_ERROR_DATA, "a carrier of ", size, " bytes is too small: a picture of ",
                    "size ", least.width, 'x', least.height, " needs ", least.frame_bytes, " (",
                    describe(least, log), ')');
    }
    return held;
}

/// Narrows the candidates by the size of the data, where that is known.
Candidates by_size(const Candidates &all, const Evidence &evidence, bool named, const Log &log)
{
    const std::optional<int64_t> size = evidence.size();
    if (!size)
        return all;
    Candidates possible = evidence.is_one_frame() ? held_by_frame(all, *size, log) : all;
    if (*size < smallest(possible).frame_bytes)
        throw less_than_one_frame(*size, named ? all.front().layout : smallest(all));
    // Among all the tilings some size always divides by chance, so there the picture decides.
    if (!named)
        return possible;
    const Candidates exact = those(possible, [&](int64_t bytes) {
        return evidence.is_one_frame() ? *size == bytes : *size % bytes == 0;
    });
    return exact.empty() ? possible : exact;
}

DetileLayout announce(const DetileLayout &layout, const char *producer, std::string_view reason,
                      const Log &log)
{
    if (reason.empty())
        log.verbose(layout.width, 'x', layout.height, ", ", describe(layout, log));
    else
        log.info("chosen by ", reason, ": ", describe(layout, log), " (", producer, ')');
    return layout;
}

Error undecided(const detect::Verdict &verdict, const Log &log)
{
    if (verdict.kind == DETILE_VERDICT_LINEAR) {
        const detect::Hypothesis &plain = verdict.ranking.front().hypothesis;
        return Error(DETILE_ERROR_UNDECIDED, "the data is not tiled: it is already linear ",
                     detile_format_name(*plain.linear), " (", plain.producer,
                     "), which FFmpeg reads as rawvideo");
    }
    constexpr int most = 6;
    std::string list;
    int listed = 0;
    for (const detect::Entry &entry : verdict.ranking) {
        if (!entry.hypothesis.linear && listed++ < most)
            list += "\n  " + describe(entry.hypothesis.layout, log);
    }
    if (list.empty())
        return Error(DETILE_ERROR_UNDECIDED,
                     "cannot tell the tiling: the frames are too large to look at. Name it");
    return Error(DETILE_ERROR_UNDECIDED, "cannot tell the tiling: ",
                 verdict.kind == DETILE_VERDICT_FLAT ? "the frames are black or flat"
                                                     : "no layout is clearly the best",
                 ". Check the picture size, or name one of the candidates:", list);
}

const DetileLayout &fall_back(const Candidates &all, const Evidence &evidence, const Log &log)
{
    const DetileLayout &first = all.front().layout;
    const std::string others = alternatives(first, std::span(all).subspan(1), log);
    if (evidence.size() && *evidence.size() < first.frame_bytes)
        throw less_than_one_frame(*evidence.size(), first, "; for other padding, give " + others);
    log.warning("cannot tell how the buffer is padded, so assuming ", describe(first, log), " (",
                all.front().rule->producer, "). If the picture is scrambled, give ", others);
    return first;
}

} // namespace

Error less_than_one_frame(int64_t size, const DetileLayout &layout, std::string_view advice)
{
    return Error(DETILE_ERROR_DATA, "the input has ", size,
                 " bytes, less than one frame: ", layout.tiling->name, " at ", layout.width, 'x',
                 layout.height, " needs ", layout.frame_bytes, advice);
}

// NOLINTNEXTLINE(misc-no-recursion): once at most, since a size stays known.
std::optional<DetileLayout> choose_layout(const DetileLayout &request, Evidence &evidence,
                                          bool can_wait, const Log &log)
{
    const bool named = request.tiling != nullptr;
    const Candidates all = candidates(request, log);
    const bool size_was_known = evidence.size().has_value();
    const Candidates left = by_size(all, evidence, named, log);
    if (named && left.size() == 1)
        return announce(left.front().layout, left.front().rule->producer,
                        all.size() == 1 ? "" : "size", log);

    std::vector<detect::Hypothesis> hypotheses = detect::tiled_hypotheses(left);
    if (!named)
        detect::add_linear_hypotheses(hypotheses, request);
    const detect::Verdict verdict = detect::judge(hypotheses, evidence);
    // Looking may have reached the end of a short pipe, which then counts as the file it was.
    if (!size_was_known && evidence.size())
        return choose_layout(request, evidence, can_wait, log);
    if (verdict.kind == DETILE_VERDICT_TILED) {
        const detect::Hypothesis &best = verdict.ranking.front().hypothesis;
        return announce(best.layout, best.producer, "the picture", log);
    }
    if (verdict.kind == DETILE_VERDICT_FLAT && can_wait)
        return std::nullopt;
    if (!named)
        throw undecided(verdict, log);
    return fall_back(left, evidence, log);
}

} // namespace detile

using namespace detile;

DetileStatus detile_layout_complete(DetileLayout *layout, const DetileLog *log)
{
    const Log messages(log);
    return guarded(messages, [&] {
        tiling_of(required(layout, "layout").tiling);
        const Candidate first = candidates(*layout, messages).front();
        *layout = announce(first.layout, first.rule->producer, "", messages);
    });
}

DetileStatus detile_layout_check(const DetileLayout *layout, int64_t size, const DetileLog *log)
{
    const Log messages(log);
    return guarded(messages, [&] {
        held_by_frame(candidates(required(layout, "layout"), messages), size, messages);
    });
}

DetileStatus detile_layout_from_frame(DetileLayout *layout, const uint8_t *frame, size_t size,
                                      int can_wait, const DetileLog *log)
{
    const Log messages(log);
    bool waiting = false;
    const DetileStatus status = guarded(messages, [&] {
        FrameEvidence evidence({&required(frame, "the frame"), size});
        const auto chosen = choose_layout(required(layout, "layout"), evidence, can_wait, messages);
        waiting = !chosen;
        *layout = chosen.value_or(*layout);
    });
    return waiting ? DETILE_AGAIN : status;
}
