// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/judge.hpp"

#include "tiling/detect/thumbnail.hpp"

#include <limits>
#include <utility>

namespace detile::detect {
namespace {

/// The most that is in memory at once: two 8K frames of any tiling.
constexpr int64_t max_window = int64_t{256} << 20;
/// The most that is read from a file in search of a frame that is not flat.
constexpr int64_t max_search = int64_t{256} << 20;
/// Looks that show a picture but no winner. A fade or a title may be all that is wrong.
constexpr int max_doubts = 3;
constexpr int max_looks = 6;

/// One contest, on the frames at one place in the data.
struct Look {
    std::vector<Entry> ranking;
    bool has_winner = false;
    /// A hypothesis under which the data here is flat.
    std::optional<Entry> flat;
    int64_t end = 0;
};

class Judge {
public:
    explicit Judge(Evidence &evidence) : evidence_(evidence) {}

    Verdict run(std::span<const Hypothesis> hypotheses)
    {
        Verdict verdict{DETILE_VERDICT_FLAT};
        std::optional<int64_t> place = 0;
        for (int looks = 0, doubts = 0; place && looks < max_looks; looks++) {
            Look look = look_at(hypotheses, *place);
            if (look.has_winner && !is_suspect(look.ranking.front()))
                return confirm(std::move(look));
            for (const Entry &entry : look.ranking) {
                if (entry.findings.is_cut_wrongly)
                    suspects_.push_back(entry.hypothesis);
            }
            place = look.flat ? skip_flat_frames(*look.flat) : elsewhere(look, ++doubts);
            if (looks == 0 || (!look.flat && (doubts == 1 || is_better(look, verdict))))
                verdict.ranking = std::move(look.ranking);
            if (!look.flat)
                verdict.kind = DETILE_VERDICT_UNSURE;
        }
        return verdict;
    }

private:
    static bool is_better(const Look &look, const Verdict &verdict)
    {
        return !look.ranking.empty() && !verdict.ranking.empty() &&
               look.ranking.front().findings.score() > verdict.ranking.front().findings.score();
    }

    /// Frames of the wrong size fall in step with the true ones now and then.
    bool is_suspect(const Entry &winner) const
    {
        return !winner.findings.step_is_sure &&
               std::ranges::any_of(suspects_, [&](const Hypothesis &suspect) {
                   return suspect.has_buffer_of(winner.hypothesis);
               });
    }

    /// The whole frames that there are, as far as is known.
    int64_t frame_count(const Hypothesis &hypothesis) const
    {
        const int64_t count = evidence_.size().value_or(std::numeric_limits<int64_t>::max()) /
                              hypothesis.layout.frame_bytes;
        return evidence_.is_one_frame() ? std::min<int64_t>(count, 1) : count;
    }

    /// For each hypothesis, the two frames that start nearest to `place`. The second one is what
    /// tells frame sizes apart.
    std::vector<Entry> enter(std::span<const Hypothesis> hypotheses, int64_t place) const
    {
        std::vector<Entry> entries;
        for (const Hypothesis &hypothesis : hypotheses) {
            const int64_t size = hypothesis.layout.frame_bytes;
            const int64_t count = frame_count(hypothesis);
            if (count == 0)
                continue;
            const int frames = count == 1 ? 1 : 2;
            const int64_t nearest = place / size + (place % size > size / 2 ? 1 : 0);
            const bool is_exact =
                evidence_.is_one_frame() || (evidence_.size() && *evidence_.size() % size == 0);
            entries.push_back({hypothesis, {std::min(nearest, count - frames), frames, is_exact}});
        }
        return entries;
    }

    /// Gives the entries their bytes, and drops those that lie beyond what may be read.
    /// Returns where the bytes end.
    int64_t read_exhibits(std::vector<Entry> &entries)
    {
        int64_t begin = std::numeric_limits<int64_t>::max();
        int64_t end = 0;
        for (const Entry &entry : entries) {
            begin = std::min(begin, entry.begin());
            // What follows a lone frame tells whether the picture goes on.
            const bool is_lone = entry.exhibit.frames == 1 && !evidence_.is_one_frame();
            end = std::max(end, is_lone ? *evidence_.size() : entry.end());
        }
        if (entries.empty())
            return 0;
        const Bytes window = evidence_.read(begin, std::min(end - begin, max_window));
        end = begin + std::ssize(window);
        std::erase_if(entries, [&](const Entry &entry) { return entry.end() > end; });
        for (Entry &entry : entries) {
            entry.exhibit.window = window;
            entry.exhibit.window_start = begin;
        }
        return end;
    }

    Look look_at(std::span<const Hypothesis> hypotheses, int64_t place)
    {
        Look look;
        size_t entered = 0;
        // Reading may find the end of a pipe, which changes the frames that there are.
        for (bool again = true; again;) {
            const bool size_was_known = evidence_.size().has_value();
            look.ranking = enter(hypotheses, place);
            entered = look.ranking.size();
            look.end = read_exhibits(look.ranking);
            again = !size_was_known && evidence_.size();
        }
        // A hypothesis that could not be tried might have been the right one.
        look.has_winner = hold_contest(look.ranking, canvas_) && look.ranking.size() == entered;
        look.flat = find_flat(look.ranking);
        for (Entry &entry : look.ranking)
            entry.exhibit.window = {};
        return look;
    }

    /// Of flat pictures, the largest that is all one colour is most likely the true one. Blank
    /// bytes fit any layout, and the smallest is the cheapest to search with.
    static std::optional<Entry> find_flat(std::span<const Entry> entries)
    {
        const auto merit = [](const Entry &entry) {
            const Findings &findings = entry.findings;
            return findings.is_thorough ? std::tuple(1, -findings.seams.peaks, entry.area())
                                        : std::tuple(0, 0.0, -entry.frame_bytes());
        };
        std::optional<Entry> best;
        for (const Entry &entry : entries) {
            if (entry.findings.is_flat && (!best || merit(entry) > merit(*best)))
                best = entry;
        }
        return best;
    }

    /// Where the first frame that is not flat starts. A pipe is followed frame by frame; a file in
    /// growing steps, up to its last frame.
    std::optional<int64_t> skip_flat_frames(const Entry &flat)
    {
        const Hypothesis &hypothesis = flat.hypothesis;
        const int64_t size = hypothesis.layout.frame_bytes;
        const Rows all{0, hypothesis.layout.height};
        for (int64_t index = flat.end() / size; index < frame_count(hypothesis);) {
            const Bytes frame = evidence_.read(index * size, size);
            if (std::ssize(frame) < size)
                break;
            if (!is_blank(hypothesis, frame)) {
                canvas_.draw(hypothesis, frame, {&all, 1});
                if (!is_flat(canvas_))
                    return index * size;
            }
            searched_ += size;
            int64_t step = 1;
            if (evidence_.has_random_access()) {
                const int64_t to_last = frame_count(hypothesis) - 1 - index;
                step = searched_ < max_search ? std::min(index / 4, to_last) : to_last;
            }
            index += std::max<int64_t>(step, 1);
        }
        // Smaller frames than these may fit in what is left.
        const std::optional<int64_t> end = evidence_.size();
        if (end && *end % size > size / 4 && !evidence_.is_one_frame() &&
            !std::exchange(tried_end_, true))
            return end;
        return std::nullopt;
    }

    /// Another place to look: in a file the middle of what is left, in a pipe a little later.
    std::optional<int64_t> elsewhere(const Look &look, int doubts) const
    {
        const std::optional<int64_t> size = evidence_.size();
        if (doubts == max_doubts || look.ranking.empty() || evidence_.is_one_frame() ||
            (size && look.end >= *size))
            return std::nullopt;
        return size ? look.end + (*size - look.end) / 2 : look.end;
    }

    /// Layouts that give the same pictures here, as some do of a gray title, may differ later on.
    Verdict confirm(Look look)
    {
        const int64_t size = evidence_.size().value_or(0);
        for (const int64_t place : {size / 2, size}) {
            std::vector<Hypothesis> equals;
            for (const Entry &entry : look.ranking) {
                if (entry.standing <= DETILE_STANDING_EQUAL)
                    equals.push_back(entry.hypothesis);
            }
            if (equals.size() < 2 || evidence_.is_one_frame() || size == 0)
                break;
            const Look later = look_at(equals, place);
            if (later.has_winner)
                drop_refuted(look.ranking, later.ranking);
        }
        const bool is_linear = look.ranking.front().hypothesis.linear.has_value();
        return {is_linear ? DETILE_VERDICT_LINEAR : DETILE_VERDICT_TILED, std::move(look.ranking)};
    }

    static void drop_refuted(std::vector<Entry> &ranking, std::span<const Entry> later)
    {
        for (const Entry &news : later) {
            for (Entry &entry : ranking) {
                if (entry.standing <= DETILE_STANDING_EQUAL &&
                    entry.hypothesis.has_buffer_of(news.hypothesis))
                    entry = news;
            }
        }
        std::ranges::stable_sort(ranking, {}, &Entry::standing);
    }

    Evidence &evidence_;
    Canvas canvas_;
    std::vector<Hypothesis> suspects_;
    int64_t searched_ = 0;
    bool tried_end_ = false;
};

} // namespace

Verdict judge(std::span<const Hypothesis> hypotheses, Evidence &evidence)
{
    return Judge(evidence).run(hypotheses);
}

} // namespace detile::detect
