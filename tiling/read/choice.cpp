// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/read/choice.hpp"

#include "tiling/layout/options.hpp"
#include "tiling/measure/profile.hpp"

namespace detile {
namespace {

using measure::Entry;
using measure::Reading;
using measure::Verdict;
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

/// Whether the `start` of a pipe is plainly as a rule has it, or tells nothing where no other rule
/// is.
bool bears_out(measure::Bytes start, const DetileLayout &request, const Reading &rule,
               bool is_only_rule)
{
    constexpr measure::Bits clearly = 24;
    HeldEvidence evidence(start, HeldEvidence::Part::start);
    // What else it might be is for the checker to find, while the frames go out.
    const Verdict verdict =
        measure::judge(request, evidence, has_padding(request), measure::Reach::asked);
    const bool is_blank = std::ranges::all_of(start, [](uint8_t byte) { return byte == 0; });
    if (is_blank || (!verdict.shows_picture && verdict.kind != DETILE_VERDICT_FLAT))
        return is_only_rule;
    const measure::Window window(evidence, measure::Range{0, std::ssize(start)});
    const std::vector<measure::Channel> channels = rule.channels();
    // Black has nothing to search by, but any byte that is out of place shows in it.
    const auto is_one_colour = [&](const measure::Channel &channel) {
        const measure::Profile profile(window, channel,
                                       std::ssize(start) - rule.layout.frame_bytes);
        return std::ranges::all_of(profile.rows.all, [](const auto &row) {
            return row.join + row.detail == 0 && !row.is_zero;
        });
    };
    if (!verdict.shows_picture)
        return std::ranges::all_of(channels, is_one_colour);

    const auto is_it = [&](const Entry &entry) {
        return std::ssize(start) > rule.layout.frame_bytes ? entry.has_buffer_of(rule)
                                                           : entry.has_planes_of(rule);
    };
    const auto own = std::ranges::find_if(verdict.ranking, is_it);
    const auto is_rival = [&](const Entry &entry) {
        return !is_it(entry) && entry.total < own->total + clearly;
    };
    const bool is_default = rule.rule == candidates(request, Log()).front().rule;
    // Chroma that starts further on than this frame goes cannot be proposed, and padding is in its
    // place.
    return own != verdict.ranking.end() && (is_default || !is_drawn(*own)) &&
           std::ranges::none_of(verdict.ranking, is_rival) && !verdict.better &&
           !verdict.is_close && !verdict.is_displaced &&
           !measure::Profile(window, channels.back(), 0).rows[0].is_filler();
}

/// Whether the second of `two` frames takes about as many bits as the first, which one that is out
/// of step does not.
bool are_alike(measure::Bytes two, const Reading &reading)
{
    constexpr int64_t sampled_bytes = 32 << 10;
    const int64_t step = reading.layout.frame_bytes;
    HeldEvidence evidence(two, HeldEvidence::Part::start);
    const measure::Window window(evidence, measure::Range{0, 2 * step});
    measure::Effort effort;
    const auto bits = [&](int64_t at) {
        return estimate(reading, window, {at, at + step}, sampled_bytes, effort).bits();
    };
    return bits(step) < 1.15 * bits(0) + 0.05 * static_cast<double>(step);
}

void point_out_overruled(const Verdict &verdict, const Advisor &advisor)
{
    const Log &log = advisor.log();
    const Entry &best = verdict.best();
    log.warning("a producer's rule fits, but the picture is far better with ",
                describe(best.layout, log),
                best.header != 0 ? ' ' + advisor.skip_option(best.header) : "",
                ", and is read so. To go by the rule, give ",
                describe(verdict.overruled->layout, log), ' ', advisor.whose(*verdict.overruled));
}

/// A pipe that ends soon counts as the file it was, whose size speaks for a rule that divides it.
void look_for_end(Evidence &pipe, int64_t frame_bytes)
{
    constexpr int64_t frames = 16;
    constexpr int64_t most_bytes = 20 << 20;
    pipe.read(0, std::min(frames * frame_bytes, most_bytes) + 1);
}

class Chooser {
public:
    Chooser(const DetileLayout &request, Evidence &evidence, const Advisor &advisor)
        : request_(request), evidence_(evidence), advisor_(advisor), log_(advisor.log())
    {
        check_partial_request(request, log_);
        if (request.width != 0)
            all_ = candidates(request, log_);
        // A rare rule may have frames shorter than any usual one's.
        if (is_named(request) && evidence.size() && *evidence.size() < smallest(all_).frame_bytes)
            std::ranges::copy(those(rare_candidates(request, log_),
                                    [&](int64_t bytes) { return bytes == evidence.size(); }),
                              std::back_inserter(all_));
        // Without a tiling, a frame may be shorter than any rule's: gray has no chroma.
        if (request.tiling)
            rules_left();
    }

    std::optional<Choice> choose(bool can_wait)
    {
        const bool is_pipe = !evidence_.has_random_access();
        // A decoder is told what a reader has settled and announced; a filter has its checker.
        if (is_complete(request_) && evidence_.is_one_frame())
            return Choice{{all_.front().layout}};
        if (request_.no_check)
            return Choice{by_size_alone(), Choice::Check::unwanted};
        if (is_complete(request_) && is_pipe)
            return Choice{by_size_alone(), Choice::Check::later};
        if (is_named(request_) && is_pipe) {
            if (const std::optional<Reading> rule = by_first_frame())
                return Choice{*rule, Choice::Check::later, request_.frame_bytes == 0};
            look_for_end(evidence_, all_.front().layout.frame_bytes);
        }

        const Verdict verdict = measure::judge(request_, evidence_, has_padding(request_));
        const size_t rules = verdict.raw ? 0 : rules_left().size();
        if (verdict.kind == DETILE_VERDICT_FLAT && can_wait && (!is_named(request_) || rules > 1))
            return std::nullopt;
        if (!is_named(request_) && !verdict.is_sure())
            throw advisor_.undecided(request_, verdict, evidence_.size());
        if (verdict.ranking.empty())
            return Choice{by_size_alone(), Choice::Check::later};
        if (!verdict.shows_picture && verdict.best().rule && !verdict.overruled &&
            !tells_rules_apart(verdict))
            return Choice{by_size_alone(verdict.picture_was_seen),
                          is_pipe ? Choice::Check::later : Choice::Check::done};
        return by_verdict(verdict);
    }

private:
    /// Looking may have reached the end of a short pipe.
    Candidates rules_left() const
    {
        return all_.empty() ? all_ : by_size(all_, evidence_, is_named(request_), log_);
    }

    static bool tells_rules_apart(const Verdict &verdict)
    {
        const auto is_rival = [](const Entry &entry) {
            return entry.standing == DETILE_STANDING_POSSIBLE ||
                   entry.standing == DETILE_STANDING_EQUAL;
        };
        return verdict.kind == DETILE_VERDICT_FLAT && verdict.ranking.size() > 1 &&
               std::ranges::none_of(verdict.ranking, is_rival);
    }

    void announce(const Reading &reading, std::string_view reason) const
    {
        const DetileLayout &layout = reading.layout;
        const bool is_only_rule =
            all_.size() == 1 && differences(all_.front().layout, layout, log_).empty();
        if (is_only_rule || is_complete(request_))
            log_.verbose(layout.width, 'x', layout.height, ", ", describe(layout, log_));
        else
            log_.info("chosen by ", reason, ": ", advisor_.options(request_, layout), ' ',
                      advisor_.whose(reading));
        warn_if_cut(layout, log_);
    }

    /// The first rule that the size of the data leaves. If a picture `was_expected` and could not
    /// be made out, even an only rule must be borne out by that size.
    Reading by_size_alone(bool was_expected = false) const
    {
        const Candidates left = is_complete(request_) ? Candidates{all_.front()} : rules_left();
        const Reading first{.layout = left.front().layout, .rule = left.front().rule};
        const std::string others =
            join(std::span(left).subspan(1), "; or ", [&](const Candidate &other) {
                return concat(differences(first.layout, other.layout, log_), ' ',
                              advisor_.whose({.layout = other.layout, .rule = other.rule}));
            });
        const std::optional<int64_t> size = evidence_.size();
        if (size && *size < first.layout.frame_bytes)
            throw less_than_one_frame(*size, first.layout, "; for other padding, give " + others);
        const bool is_unproven = was_expected && !has_padding(request_) && size &&
                                 *size % first.layout.frame_bytes != 0 && !evidence_.is_one_frame();
        if (left.size() == 1 && !is_unproven) {
            announce(first, "size");
            return first;
        }
        log_.warning("cannot tell how the buffer is padded, so assuming ",
                     describe(first.layout, log_), ' ', advisor_.whose(first),
                     others.empty() ? ". Check the pictures"
                                    : ". If the picture is scrambled, give " + others);
        warn_if_cut(first.layout, log_);
        return first;
    }

    /// A live input goes ahead at once if it can, so the rule with the shortest frame is tried
    /// first.
    std::optional<Reading> by_first_frame()
    {
        Candidates rules = all_;
        std::ranges::stable_sort(rules, {},
                                 [](const Candidate &rule) { return rule.layout.frame_bytes; });
        for (const Candidate &candidate : rules) {
            const Reading rule{.layout = candidate.layout, .rule = candidate.rule};
            const int64_t bytes = rule.layout.frame_bytes;
            const measure::Bytes start =
                bytes > measure::Window::max_bytes ? measure::Bytes() : evidence_.read(0, bytes);
            if (!start.empty() && std::ssize(start) < bytes)
                return std::nullopt;
            if (bears_out(start, request_, rule, all_.size() == 1)) {
                announce(rule, "the picture");
                return rule;
            }
        }
        return std::nullopt;
    }

    Choice by_verdict(const Verdict &verdict) const
    {
        const Entry &best = verdict.best();
        const DetileLayout &layout = best.layout;
        // What a filter's frames say against the request is for its checker to tell.
        if (!evidence_.is_one_frame() && (verdict.better || !verdict.overruled) &&
            advisor_.point_out(verdict)) {
            const Reading used =
                verdict.better && !best.has_buffer_of(*verdict.better) ? as_given() : Reading(best);
            log_.verbose(used.layout.width, 'x', used.layout.height, ", ",
                         describe(used.layout, log_));
            return {used, Choice::Check::failed};
        }
        announce(best, "the picture");
        if (verdict.overruled)
            point_out_overruled(verdict, advisor_);
        else if (verdict.is_close)
            advisor_.point_out_doubt();
        if (best.trim.is_uncertain)
            log_.warning("only the buffer's size can be told, and the picture may be smaller than ",
                         layout.width, 'x', layout.height, ": give its size if you know it");
        if (const Tiling *swapped = request_.tiling ? nullptr : with_cr_first(tiling_of(layout)))
            log_.info("Cb is taken to come first. Cr first looks the same here: if red and blue "
                      "have changed places, give ",
                      log_.option("tiling", swapped->name));
        if (best.header != 0)
            log_.warning("the first ", best.header,
                         " bytes are a header or a part of a frame, and are left out, as with ",
                         advisor_.skip_option(best.header));
        return {best, verdict.shows_picture ? Choice::Check::done : Choice::Check::later};
    }

    /// Where the tiling or the size is wrong, no padding that is measured for them means anything.
    Reading as_given() const
    {
        const Candidates left = rules_left();
        const auto held = std::ranges::find_if(left, [&](const Candidate &rule) {
            return rule.layout.frame_bytes <= evidence_.size().value_or(INT64_MAX);
        });
        return {held->layout};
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

int64_t settle_step(const DetileLayout &layout, Evidence &pipe, const Advisor &advisor)
{
    const int64_t bytes = layout.frame_bytes;
    DetileLayout open = layout;
    open.frame_bytes = 0;
    // Rows below the picture move nothing in M420 but the next frame.
    if (tiling_of(layout).arrangement == Arrangement::interleaved)
        open.buffer_height = 0;
    if (2 * bytes > measure::Window::max_bytes)
        return bytes;
    const measure::Bytes two = pipe.read(0, 2 * bytes);
    if (std::ssize(two) == bytes || (std::ssize(two) == 2 * bytes && are_alike(two, {layout}) &&
                                     bears_out(two, open, {layout}, true)))
        return bytes;
    look_for_end(pipe, bytes);
    const Verdict verdict = measure::judge(open, pipe, true);
    if (verdict.ranking.empty() || verdict.best().header != 0 ||
        verdict.best().layout.frame_bytes == bytes || verdict.better)
        return bytes;
    if (verdict.overruled)
        point_out_overruled(verdict, advisor);
    else
        advisor.log().info("chosen by the second frame: ",
                           describe(verdict.best().layout, advisor.log()));
    return verdict.best().layout.frame_bytes;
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
        HeldEvidence evidence({&required(frame, "the frame"), size}, HeldEvidence::Part::one_frame);
        const auto chosen =
            choose_layout(required(layout, "layout"), evidence, can_wait, Advisor(messages));
        waiting = !chosen;
        if (chosen)
            *layout = chosen->reading.layout;
    });
    return waiting ? DETILE_AGAIN : status;
}
