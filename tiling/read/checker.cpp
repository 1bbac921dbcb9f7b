// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/read/checker.hpp"

#include "tiling/measure/first_picture.hpp"

#include <utility>

namespace detile {
namespace {

/// Three frames hold two of any layout that is nearly the same. To measure the true one, whose
/// frames may be far larger, more are kept, within a bound on memory.
constexpr int frames_to_confirm = 3;
constexpr int frames_to_measure = 12;
constexpr size_t most_bytes = size_t{96} << 20;
/// While frames are black or snow, they are looked at ever less often, down to one in this many.
constexpr int64_t longest_wait = 64;
/// A blue screen or grain looks like a picture until it is examined. This often is enough of that.
constexpr int most_looks = 8;

bool shows_picture_somewhere(std::span<const uint8_t> frame)
{
    HeldEvidence evidence(frame, HeldEvidence::Part::one_frame);
    return measure::find_picture(evidence, 0, 0).picture.has_value();
}

} // namespace

void Checker::see(std::span<const uint8_t> frame)
{
    const int64_t index = seen_++;
    if (is_done_ || (kept_ == 0 && index < next_look_))
        return;
    next_look_ = index + std::clamp<int64_t>(index / 2, 1, longest_wait);
    if (kept_ == 0 && (frame.size() > most_bytes || !shows_picture_somewhere(frame)))
        return;

    if (kept_++ == 0) {
        layout_.frame_bytes = std::max(layout_.frame_bytes, std::ssize(frame) + int64_t{0});
        offset_ = index * layout_.frame_bytes;
    }
    frames_.insert(frames_.end(), frame.begin(), frame.end());
    if (kept_ == frames_to_measure || frames_.size() + frame.size() > most_bytes)
        judge(false);
    else if (kept_ == frames_to_confirm)
        judge(true);
}

void Checker::set_step(int64_t bytes)
{
    if (std::exchange(layout_.frame_bytes, bytes) != bytes)
        forget();
}

void Checker::finish(std::optional<std::span<const uint8_t>> rest)
{
    if (!is_done_ && kept_ > 0) {
        if (rest)
            frames_.insert(frames_.end(), rest->begin(), rest->end());
        judge(false, rest ? HeldEvidence::Part::all : HeldEvidence::Part::start);
    }
    is_done_ = true;
}

void Checker::judge(bool can_wait, HeldEvidence::Part part)
{
    HeldEvidence evidence(frames_, part);
    measure::Verdict verdict = measure::judge(layout_, evidence, crop_is_meant_);
    if (verdict.shows_picture && !verdict.ranking.empty()) {
        has_objected_ = verdict.better || verdict.is_scrambled();
        if (can_wait && has_objected_)
            return;
        if (std::optional<measure::Entry> &better = verdict.better)
            better->header = (better->header + offset_) % better->layout.frame_bytes;
        advisor_.point_out(verdict);
    }
    is_done_ = verdict.shows_picture || ++looks_ == most_looks;
    next_look_ = 2 * seen_;
    forget();
}

void Checker::forget()
{
    kept_ = 0;
    frames_ = std::vector<uint8_t>();
}

} // namespace detile

using namespace detile;

struct DetileChecker : Checker {
    using Checker::Checker;
};

DetileStatus detile_checker_open(DetileChecker **checker, const DetileLayout *request,
                                 const DetileLayout *layout, const DetileLog *log)
{
    const Log messages(log);
    return guarded(messages, [&] {
        required(checker, "checker") = nullptr;
        check_frame(required(layout, "layout"), DETILE_MAX_FRAME_BYTES, messages);
        if (is_complete(required(request, "request")))
            warn_if_cut(*layout, messages);
        *checker = new DetileChecker(*request, *layout, Advisor(messages));
    });
}

// A check that runs out of memory is no reason to stop a conversion, so these two do not fail.

void detile_checker_see(DetileChecker *checker, const uint8_t *frame, size_t size)
{
    guarded(Log(), [&] { checker->see({frame, size}); });
}

void detile_checker_close(DetileChecker *checker)
{
    if (checker)
        guarded(Log(), [&] { checker->finish(); });
    delete checker;
}
