// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/read/choice.hpp"

#include "tiling/layout/options.hpp"
#include "tiling/measure/borders.hpp"
#include "tiling/measure/chroma_offset.hpp"
#include "tiling/measure/comparison.hpp"
#include "tiling/measure/corner.hpp"
#include "tiling/measure/faults.hpp"
#include "tiling/measure/first_picture.hpp"

namespace detile {
namespace {

using Candidates = std::vector<Candidate>;

/// A frame of 144x64, which is the smallest whose size can be found.
constexpr int64_t least_measured_bytes = 144 * 64 * 3 / 2;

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

/// The row of the table that differs only in having Cr first, if there is one.
const Tiling *with_cr_first(const Tiling &tiling)
{
    for (const Tiling &other : tilings()) {
        if (other.cr_first && other.arrangement == tiling.arrangement &&
            other.packing == tiling.packing)
            return &other;
    }
    return nullptr;
}

/// Within one frame of a rule's size, chroma that really starts further on cannot be found.
bool starts_plainly(const detect::Planes &planes)
{
    const Tiling &tiling = planes.luma().tiling();
    const detect::Raster &chroma = detect::first_chroma(planes);
    if (tiling.arrangement == Arrangement::interleaved)
        return true;
    return detect::start_break(chroma, detect::Axis::rows, detect::thorough_segments) >
               detect::plain_break / 4 &&
           (detect::has_no_chroma_plane(tiling) ||
            detect::corner_break(chroma) > detect::least_corner);
}

class Chooser {
public:
    Chooser(const DetileLayout &request, Evidence &evidence, const Advisor &advisor)
        : request_(request), evidence_(evidence), advisor_(advisor), log_(advisor.log())
    {
        check_partial_request(request, log_);
        if (request.width != 0) {
            all_ = candidates(request, log_);
            // A rule's frame may be larger than the true one, so only what fits no rule is refused.
            by_size(all_, evidence, request.tiling != nullptr, log_);
        }
    }

    std::optional<Choice> choose(bool can_wait)
    {
        const bool is_named = request_.tiling && request_.width != 0;
        if (request_.no_check) {
            Choice choice = by_rule(by_size(all_, evidence_, true, log_), {});
            choice.is_checked = choice.is_wrong = true;
            return choice;
        }
        if (is_complete(request_))
            return as_told();
        if (is_named && !evidence_.has_random_access()) {
            if (std::optional<Choice> choice = by_first_frame())
                return choice;
        }
        const detect::Verdict verdict = detect::survey(request_, evidence_);
        if (verdict.is_sure())
            return as_measured(verdict.best());

        if (const std::optional<detect::Measurement> found = without_the_size(verdict))
            return as_measured(*found);

        // Looking may have reached the end of a short pipe, which then counts as the file it was.
        const Candidates left = all_.empty() ? all_ : by_size(all_, evidence_, is_named, log_);
        if (verdict.kind == DETILE_VERDICT_FLAT && can_wait && (!is_named || left.size() > 1))
            return std::nullopt;
        if (!is_named)
            throw undecided(verdict);
        return by_rule(left, verdict);
    }

private:
    bool can_check() const { return evidence_.has_random_access() && !evidence_.is_one_frame(); }

    void announce(const DetileLayout &layout, const char *producer, std::string_view reason) const
    {
        const char *between = log_.option_style() == DETILE_OPTIONS_KEY_VALUE ? ":" : " ";
        const bool is_only_rule =
            all_.size() == 1 && differences(all_.front().layout, layout, log_).empty();
        if (reason.empty() || is_only_rule)
            log_.verbose(layout.width, 'x', layout.height, ", ", describe(layout, log_));
        else
            log_.info("chosen by ", reason, ": ",
                      request_.width == 0 ? advisor_.size_option(layout) + between : "",
                      describe(layout, log_), " (", producer, ')');
        warn_if_cut(layout, log_);
    }

    Choice as_told()
    {
        Choice choice{all_.front().layout, 0, can_check()};
        // A decoder is told what a reader has settled and announced; a filter has its checker.
        if (evidence_.is_one_frame())
            return choice;
        announce(choice.layout, "", "");
        if (!can_check())
            return choice;
        if (const auto picture = detect::find_picture(evidence_, 0, 0).picture) {
            const detect::Measurement used = detect::examine(choice.layout, evidence_, *picture);
            choice.is_wrong = advisor_.point_out_better(request_, used, evidence_) ||
                              advisor_.point_out_fault(request_, used);
        }
        return choice;
    }

    /// A live input goes ahead at once if its first frame is as a rule has it, or tells nothing
    /// where there is but one rule.
    std::optional<Choice> by_first_frame()
    {
        Candidates rules = all_;
        std::ranges::stable_sort(rules, {},
                                 [](const Candidate &rule) { return rule.layout.frame_bytes; });
        detect::Window window(evidence_, 0);
        for (const Candidate &rule : rules) {
            const int64_t bytes = rule.layout.frame_bytes;
            const bool is_too_large = bytes > detect::Window::max_bytes;
            if (!is_too_large && !window.reach(bytes))
                return std::nullopt;
            const Standing standing =
                is_too_large ? Standing::unknown : standing_of(rule.layout, window);
            if (standing == Standing::right ||
                (standing == Standing::unknown && all_.size() == 1)) {
                announce(rule.layout, rule.rule->producer, "the picture");
                return Choice{rule.layout, 0, false};
            }
        }
        return std::nullopt;
    }

    enum class Standing { right, wrong, unknown };

    Standing standing_of(const DetileLayout &rule, const detect::Window &window) const
    {
        FrameEvidence frame(window.bytes(0, rule.frame_bytes));
        const detect::Scan scan = detect::find_picture(frame, 0, 0);
        const detect::Planes planes(window, rule, 0);
        if (detect::is_plain_black(planes) && starts_plainly(planes))
            return Standing::right;
        if (!scan.picture) {
            const bool is_blank = std::ranges::all_of(window.bytes(0, rule.frame_bytes),
                                                      [](uint8_t byte) { return byte == 0; });
            return scan.is_noise || is_blank ? Standing::unknown : Standing::wrong;
        }
        const detect::Verdict verdict = detect::survey(request_, frame);
        if (verdict.is_sure() && detect::read_alike(verdict.best().layout, rule) &&
            detect::borders_of(planes.all).strays == 0 && starts_plainly(planes))
            return Standing::right;
        return verdict.kind == DETILE_VERDICT_FLAT ? Standing::unknown : Standing::wrong;
    }

    /// The searches take other samples when they have no size, and may then succeed.
    std::optional<detect::Measurement> without_the_size(const detect::Verdict &verdict) const
    {
        if (request_.width == 0 || !verdict.picture || evidence_.is_one_frame() || is_422(verdict))
            return std::nullopt;
        DetileLayout unsized = request_;
        unsized.width = unsized.height = 0;
        const detect::Verdict free = detect::survey(unsized, evidence_);
        if (free.is_sure() && free.best().layout.width == request_.width &&
            free.best().layout.height == request_.height)
            return free.best();
        return std::nullopt;
    }

    Choice as_measured(const detect::Measurement &found)
    {
        const DetileLayout &layout = found.layout;
        announce(layout, found.producer(), "the picture");
        if (found.is_buffers_size && request_.width == 0)
            log_.warning("only the buffer's size can be told, and the picture may be smaller than ",
                         layout.width, 'x', layout.height, ": give its size if you know it");
        const Tiling *swapped = request_.tiling ? nullptr : with_cr_first(tiling_of(layout.tiling));
        if (swapped)
            log_.info(
                "Cb is taken to come first. Cr first looks the same here: if red and blue have "
                "changed places, give ",
                log_.option("tiling", swapped->name));
        if (found.header() != 0)
            log_.warning("the first ", found.header(),
                         " bytes are a header or a part of a frame, and "
                         "are left out, as with ",
                         advisor_.skip_option(found.header()));

        Choice choice{layout, found.header(), !evidence_.is_one_frame()};
        if (choice.is_checked && request_.width != 0) {
            detect::Measurement used = found;
            // What was given has not been measured.
            used.is_loose = has_padding(request_);
            choice.is_wrong = advisor_.point_out_better(request_, used, evidence_);
        }
        if (choice.is_checked && !choice.is_wrong && !found.rule && !has_padding(request_))
            point_out_doubt(found);
        return choice;
    }

    void point_out_doubt(const detect::Measurement &found) const
    {
        const DetileLayout &layout = found.layout;
        if (request_.width != 0 && detect::is_cropped(found, evidence_))
            log_.warning("the size looks wrong: the picture goes on beyond ", layout.width, 'x',
                         layout.height, ", and its true size cannot be measured");
        else if (detect::is_faint(found, evidence_))
            log_.warning("the padding looks uncertain: it fits no known driver, and was measured "
                         "from a faint edge. Check the pictures");
    }

    Choice by_rule(const Candidates &left, const detect::Verdict &verdict)
    {
        const Candidate &first = left.front();
        const std::string others = alternatives(first.layout, std::span(left).subspan(1), log_);
        if (evidence_.size() && *evidence_.size() < first.layout.frame_bytes)
            throw less_than_one_frame(*evidence_.size(), first.layout,
                                      "; for other padding, give " + others);

        // A pipe that has shown no picture yet may still do so.
        Choice choice{first.layout, 0,
                      can_check() || (verdict.picture && !evidence_.is_one_frame())};
        std::optional<detect::Measurement> used;
        if (verdict.picture && !evidence_.is_one_frame()) {
            used = detect::examine(first.layout, evidence_, *verdict.picture);
            if (is_422(verdict))
                used->fault = DETILE_FAULT_422;
            choice.is_wrong = advisor_.point_out_better(request_, *used, evidence_);
        }
        if (left.size() > 1 && !choice.is_wrong && !is_422(verdict)) {
            log_.warning("cannot tell how the buffer is padded, so assuming ",
                         describe(first.layout, log_), " (", first.rule->producer,
                         "). If the picture is scrambled, give ", others);
            warn_if_cut(first.layout, log_);
            return choice;
        }
        if (used && !choice.is_wrong && !advisor_.point_out_fault(request_, *used) &&
            is_unproven(*used)) {
            log_.warning("cannot tell how the buffer is padded, so assuming ",
                         describe(first.layout, log_), " (", first.rule->producer,
                         "). Check the pictures");
            warn_if_cut(first.layout, log_);
            return choice;
        }
        announce(first.layout, first.rule->producer, choice.is_wrong ? "" : "size");
        return choice;
    }

    /// Whether neither the picture nor the size of the file speaks for a rule that was assumed.
    bool is_unproven(const detect::Measurement &used) const
    {
        const std::optional<int64_t> size = evidence_.size();
        if (has_padding(request_) || (size && *size % used.layout.frame_bytes == 0))
            return false;
        return used.fault != DETILE_FAULT_NONE || used.is_loose;
    }

    static bool is_422(const detect::Verdict &verdict)
    {
        return std::ranges::count(verdict.ranking, DETILE_FAULT_422, &detect::Entry::fault) > 0;
    }

    Error undecided(const detect::Verdict &verdict) const
    {
        if (const auto size = evidence_.size(); size && *size == 0)
            return Error(DETILE_ERROR_DATA, "the input has 0 bytes, less than one frame");
        const std::string start =
            concat("cannot tell the ", request_.tiling ? "size" : "tiling", ": ");
        if (is_422(verdict))
            return Error(DETILE_ERROR_UNDECIDED, start,
                         "the data has twice the chroma, so it may be ",
                         "4:2:2, which is not supported");
        const bool can_be_wrong = request_.tiling || request_.width != 0 || has_padding(request_);
        if (verdict.picture && can_be_wrong && !evidence_.is_one_frame()) {
            if (const detect::Verdict free = detect::survey({}, evidence_); free.is_sure())
                return Error(DETILE_ERROR_UNDECIDED, start,
                             advisor_.instead_of(request_, free.best()));
        }

        constexpr size_t most = 6;
        std::vector<std::string> list;
        for (const detect::Entry &entry : verdict.ranking) {
            list.push_back(concat(describe(entry.layout, log_),
                                  request_.width == 0
                                      ? concat(" at ", entry.layout.width, 'x', entry.layout.height)
                                      : ""));
        }
        for (const Candidate &rule : verdict.ranking.empty() ? all_ : Candidates())
            list.push_back(describe(rule.layout, log_));
        list.resize(std::min(list.size(), most));
        const bool is_tiny = evidence_.size().value_or(least_measured_bytes) < least_measured_bytes;
        const std::string give =
            concat(". Give the ", request_.tiling ? "" : "tiling and the ", "picture size, as in ",
                   advisor_.size_option({nullptr, 720, 576}));
        return Error(DETILE_ERROR_UNDECIDED, start,
                     is_tiny && request_.width == 0        ? "the input is too short to measure"
                     : verdict.kind == DETILE_VERDICT_FLAT ? "the frames are black or flat"
                                                           : "no layout is clearly the best",
                     request_.width == 0 ? give : ". Check the picture size",
                     list.empty() ? "" : ", or name one of the candidates:",
                     join(list, "", [](const std::string &options) { return "\n  " + options; }));
    }

    const DetileLayout &request_;
    Evidence &evidence_;
    const Advisor &advisor_;
    const Log &log_;
    Candidates all_; ///< The rules' readings of the request; none without a size.
};

} // namespace

Error less_than_one_frame(int64_t size, const DetileLayout &layout, std::string_view advice)
{
    return Error(DETILE_ERROR_DATA, "the input has ", size,
                 " bytes, less than one frame: ", layout.tiling->name, " at ", layout.width, 'x',
                 layout.height, " needs ", layout.frame_bytes, advice);
}

std::optional<Choice> choose_layout(const DetileLayout &request, Evidence &evidence, bool can_wait,
                                    const Advisor &advisor)
{
    return Chooser(request, evidence, advisor).choose(can_wait);
}

} // namespace detile

using namespace detile;

DetileStatus detile_layout_complete(DetileLayout *layout, const DetileLog *log)
{
    const Log messages(log);
    return guarded(messages, [&] {
        tiling_of(required(layout, "layout").tiling);
        const bool was_settled = is_complete(*layout);
        *layout = candidates(*layout, messages).front().layout;
        messages.verbose(layout->width, 'x', layout->height, ", ", describe(*layout, messages));
        // A decoder completes again what a reader has settled, and has warned of.
        if (!was_settled)
            warn_if_cut(*layout, messages);
    });
}

DetileStatus detile_layout_check(const DetileLayout *layout, int64_t size, const DetileLog *log)
{
    const Log messages(log);
    return guarded(messages, [&] {
        check_partial_request(required(layout, "layout"), messages);
        if (layout->width != 0)
            held_by_frame(candidates(*layout, messages), size, messages);
    });
}

DetileStatus detile_layout_from_frame(DetileLayout *layout, const uint8_t *frame, size_t size,
                                      int can_wait, const DetileLog *log)
{
    const Log messages(log);
    bool waiting = false;
    const DetileStatus status = guarded(messages, [&] {
        FrameEvidence evidence({&required(frame, "the frame"), size});
        const auto chosen =
            choose_layout(required(layout, "layout"), evidence, can_wait, Advisor(messages));
        waiting = !chosen;
        if (chosen)
            *layout = chosen->layout;
    });
    return waiting ? DETILE_AGAIN : status;
}
