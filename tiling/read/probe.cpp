// SPDX-License-Identifier: BSD-2-Clause
// <detile/probe.h>: a verdict's ranking, and the other tilings for comparison.
#include "tiling/convert/picture.hpp"
#include "tiling/layout/options.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/read/advice.hpp"
#include "tiling/read/stream.hpp"

using namespace detile;
using namespace detile::measure;

namespace {

/// The tilings that made no picture are listed too, each by its first rule that the dump can hold.
void add_other_tilings(Verdict &verdict, DetileLayout request, Evidence &evidence)
{
    constexpr int64_t least_judged = 1 << 20;
    constexpr int64_t sampled_bytes = 128 << 10;
    std::vector<Size> sizes{{1920, 1080}, {720, 576}, {352, 288}, common_sizes().front()};
    const Entry *known = verdict.leader();
    if (request.width != 0)
        sizes = {{request.width, request.height}};
    else if (known)
        sizes.insert(sizes.begin(), {known->layout.width, known->layout.height});
    verdict.stretch.end = std::max(verdict.stretch.end, verdict.stretch.begin + least_judged);

    Effort effort(request.interrupt);
    for (const Size size : sizes) {
        request.width = size.width;
        request.height = size.height;
        for (const Reading &rule : readings_by_rule(request)) {
            const int64_t frame = rule.layout.frame_bytes;
            const auto is_its = [&](const Entry &entry) {
                return entry.layout.tiling == rule.layout.tiling;
            };
            if (std::ranges::any_of(verdict.ranking, is_its) ||
                (rule.format().tiling->cr_first && !request.tiling) ||
                frame > Window::max_bytes / 2 || evidence.read(frame - 1, 1).empty())
                continue;
            Entry &entry = verdict.ranking.emplace_back(Entry{rule});
            entry.score =
                estimate(rule, {evidence, verdict.stretch}, verdict.stretch, sampled_bytes, effort);
            entry.total = entry.score.bits();
            if (!verdict.shows_picture)
                entry.fault =
                    verdict.kind == DETILE_VERDICT_FLAT ? DETILE_FAULT_FLAT : DETILE_FAULT_NOISE;
        }
        if (!verdict.ranking.empty())
            return;
    }
}

void add_other_sizes(Verdict &verdict)
{
    const Entry best = verdict.best();
    std::erase_if(verdict.ranking,
                  [](const Entry &entry) { return entry.standing == DETILE_STANDING_OTHER_SIZE; });
    for (const Size size : best.trim.others) {
        Entry entry = best;
        entry.layout.width = size.width;
        entry.layout.height = size.height;
        entry.standing = DETILE_STANDING_OTHER_SIZE;
        // SAND's columns or M420's rows may then need more of the frame than there is.
        if (!readings_by_rule(entry.layout).empty())
            verdict.ranking.push_back(entry);
    }
}

/// Other padding that is as good makes a tie, unless the first is by a rule that is to be expected.
void settle_padding(Verdict &verdict)
{
    for (Entry &entry : verdict.ranking) {
        if (entry.standing != DETILE_STANDING_POSSIBLE)
            continue;
        if (verdict.is_close) {
            verdict.kind = DETILE_VERDICT_UNSURE;
        } else {
            entry.standing = DETILE_STANDING_REJECTED;
            entry.fault = DETILE_FAULT_WORSE;
        }
    }
}

/// The share of the bits that coding saves, in the upper half of the range if there is no fault.
double score_of(const Entry &entry, Range stretch)
{
    const double saved =
        std::clamp(1 - entry.score.coded / (8 * static_cast<double>(stretch.size())), 0.01, 1.0);
    if (entry.fault == DETILE_FAULT_NONE)
        return (1 + saved) / 2;
    return entry.fault == DETILE_FAULT_422    ? 0.5
           : entry.fault == DETILE_FAULT_FLAT ? 0
                                              : saved * 0.49;
}

DetileFormat format_of(const Tiling &tiling)
{
    if (tiling.arrangement != Arrangement::linear || tiling.packing == Packing::le10_rows)
        return detile_format_for_depth(tiling.depth);
    return tiling.depth == 8 ? DETILE_FORMAT_NV12 : DETILE_FORMAT_P010LE;
}

Error nothing_to_judge(DetileLayout request, std::optional<int64_t> size, const Log &log)
{
    if (request.width == 0) {
        request.width = common_sizes().front().width;
        request.height = common_sizes().front().height;
    }
    int64_t least = INT64_MAX;
    for (const Candidate &rule : candidates(request, log))
        least = std::min(least, rule.layout.frame_bytes);
    if (size && *size < least)
        return Error(DETILE_ERROR_DATA, "the input has ", *size,
                     " bytes, less than one frame: ", request.width, 'x', request.height,
                     " needs at least ", least);
    return Error(DETILE_ERROR_UNSUPPORTED, "cannot read enough of the input to judge frames of ",
                 least, " bytes");
}

} // namespace

struct DetileProbe {
    DetileProbe(const DetileLayout &request, const DetileInput &input, const Log &messages)
        : log(messages), stream(input)
    {
        check_partial_request(request, log);
        verdict = judge(request, stream, has_padding(request));
        if (verdict.better)
            log.warning(Advisor(log).instead_of(request, *verdict.better));
        if (verdict.is_sure() && verdict.is_close)
            Advisor(log).point_out_doubt();
        if (verdict.is_sure()) {
            add_other_sizes(verdict);
            settle_padding(verdict);
        }
        add_other_tilings(verdict, request, stream);
        if (verdict.ranking.empty())
            throw nothing_to_judge(request, stream.size(), log);
        if (verdict.raw)
            describe_raw(*verdict.raw);

        // Of the readings that lost, each tiling's best is enough.
        std::vector<Entry> &entries = verdict.ranking;
        std::ranges::stable_sort(entries.begin() + 1, entries.end(), {}, [](const Entry &entry) {
            return std::pair(entry.standing, entry.total);
        });
        for (auto entry = entries.end() - 1; entry != entries.begin(); --entry) {
            const auto is_its = [&](const Entry &other) {
                return other.layout.tiling == entry->layout.tiling;
            };
            if (entry->standing == DETILE_STANDING_REJECTED &&
                std::any_of(entries.begin(), entry, is_its))
                entry = entries.erase(entry);
        }
        for (const Entry &entry : entries)
            ranking.push_back(candidate_for(entry));
    }

    void describe_raw(const Entry &found)
    {
        const DetileLayout &layout = found.layout;
        command = Advisor(log).stock_command(found);
        raw = {found.raw->name,
               found.raw->description,
               layout.width,
               layout.height,
               static_cast<int>(found.format().pixels_in(layout.stride)),
               static_cast<int>(layout.buffer_height),
               layout.frame_bytes,
               found.header,
               command.c_str()};
        if (found.raw->shift_x == 1 && found.raw->shift_y == 0)
            verdict.ranking.front().fault = DETILE_FAULT_422;
    }

    /// The number of the frame that it was judged by, if the dump has all of that one.
    int64_t frame_of(const Entry &entry)
    {
        const int64_t step = entry.layout.frame_bytes;
        const int64_t end =
            verdict.picture + std::ssize(stream.read(verdict.picture, block_bytes + step));
        const int64_t last_start = end - std::min(step, entry.bare_bytes());
        return std::max<int64_t>(std::min(verdict.picture + block_bytes, last_start) - entry.header,
                                 0) /
               step;
    }

    DetileCandidate candidate_for(const Entry &entry)
    {
        const Tiling &tiling = *entry.format().tiling;
        DetileCandidate candidate{.layout = entry.layout,
                                  .format = format_of(tiling),
                                  .producer = entry.rule ? entry.rule->producer : "measured",
                                  .score = std::min(score_of(entry, verdict.stretch),
                                                    ranking.empty() ? 1 : ranking.back().score),
                                  .standing = entry.standing,
                                  .fault = entry.fault,
                                  .frame = frame_of(entry),
                                  .tiling = entry.layout.tiling,
                                  .skip_bytes = entry.header,
                                  .is_buffer_size = entry.trim.is_uncertain ? 1 : 0,
                                  .padding = padding_name({entry.layout, entry.rule})};
        if (tiling.is_linear())
            candidate.layout.tiling = nullptr;
        return candidate;
    }

    void draw(size_t rank, const DetilePicture &to)
    {
        if (rank >= ranking.size())
            throw Error(DETILE_ERROR_ARGUMENT, "there is no candidate ", rank);
        if (to.format != DETILE_FORMAT_YUV420P)
            throw Error(DETILE_ERROR_ARGUMENT, "a candidate can be drawn only as yuv420p");
        const Entry &entry = verdict.ranking[rank];
        linear_planes(to, entry.layout.width,
                      entry.layout.height); // Checks the planes and strides.
        const Bytes there =
            stream.read(entry.header + ranking[rank].frame * entry.layout.frame_bytes,
                        entry.layout.frame_bytes);
        if (there.empty())
            throw Error(DETILE_ERROR_IO, "the input has become shorter");
        // The last frame may lack the padding after it.
        std::vector<uint8_t> frame(there.begin(), there.end());
        frame.resize(static_cast<size_t>(entry.layout.frame_bytes));
        if (detile_untile(&to, frame.data(), frame.size(), &entry.layout, nullptr, nullptr) < 0)
            throw Error(DETILE_ERROR_INTERNAL, "cannot untile a frame of ",
                        entry.layout.tiling->name);
    }

    Log log;
    Stream stream;
    Verdict verdict;
    std::vector<DetileCandidate> ranking;
    std::optional<DetileRawVideo> raw;
    std::string command;
};

DetileStatus detile_probe_open(DetileProbe **probe, const DetileLayout *request,
                               const DetileInput *input, const DetileLog *log)
{
    return guarded(Log(log), [&] {
        required(probe, "probe") = nullptr;
        *probe = new DetileProbe(request ? *request : DetileLayout{}, required(input, "input"),
                                 Log(log));
    });
}

void detile_probe_close(DetileProbe *probe)
{
    delete probe;
}

DetileVerdict detile_probe_verdict(const DetileProbe *probe)
{
    return probe->verdict.kind;
}

const DetileRawVideo *detile_probe_raw_video(const DetileProbe *probe)
{
    return probe->raw ? &*probe->raw : nullptr;
}

const DetileCandidate *detile_probe_candidate(const DetileProbe *probe, size_t rank)
{
    return rank < probe->ranking.size() ? &probe->ranking[rank] : nullptr;
}

DetileStatus detile_probe_draw(DetileProbe *probe, size_t rank, const DetilePicture *to)
{
    return guarded(probe->log, [&] { probe->draw(rank, required(to, "the picture")); });
}
