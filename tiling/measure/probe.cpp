// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/convert/picture.hpp"
#include "tiling/measure/faults.hpp"
#include "tiling/measure/rules.hpp"
#include "tiling/read/advice.hpp"
#include "tiling/read/stream.hpp"

using namespace detile;
using namespace detile::detect;

namespace {

/// Random bytes join at about this cost.
constexpr double roughest = 8;

/// A tiling's first rule at a size, if the data holds a frame of it.
std::optional<Entry> guess_for(DetileLayout request, const Tiling &tiling, Size size,
                               const Verdict &verdict, Evidence &evidence)
{
    request.tiling = &tiling;
    request.width = size.width;
    request.height = size.height;
    for (const Candidate &rule : rules_for(request)) {
        const int64_t frame = rule.layout.frame_bytes;
        if (frame > Window::max_bytes / 2 || evidence.read(frame - 1, 1).empty())
            continue;
        Entry entry{{rule.layout, rule.rule}};
        const int64_t origin = verdict.picture.value_or(0) / frame * frame;
        entry.origin = evidence.read(origin + frame - 1, 1).empty() ? 0 : origin;
        Window window(evidence, entry.origin);
        window.reach(entry.origin + frame);
        const Inspection inspection = inspect(Planes(window, entry.layout, entry.origin));
        entry.fault = inspection.fault == DETILE_FAULT_NONE ? DETILE_FAULT_WORSE : inspection.fault;
        entry.roughness = inspection.roughness;
        return entry;
    }
    return std::nullopt;
}

/// The tilings that the survey ruled out early are listed too, each by its first rule.
void add_guesses(Verdict &verdict, const DetileLayout &request, Evidence &evidence)
{
    std::vector<Size> sizes;
    if (request.width != 0)
        sizes = {{request.width, request.height}};
    else if (!verdict.ranking.empty())
        sizes = {{verdict.best().layout.width, verdict.best().layout.height}};
    else
        sizes = {{1920, 1080}, {720, 576}, {352, 288}, common_sizes().front()};

    for (const Size size : sizes) {
        for (const Tiling &tiling : tilings()) {
            const bool is_listed = std::ranges::any_of(verdict.ranking, [&](const Entry &entry) {
                return entry.layout.tiling == &tiling;
            });
            if (is_listed || (request.tiling ? request.tiling != &tiling : tiling.cr_first))
                continue;
            if (auto entry = guess_for(request, tiling, size, verdict, evidence))
                verdict.ranking.push_back(std::move(*entry));
        }
        if (!verdict.ranking.empty())
            return;
    }
}

void add_other_sizes(Verdict &verdict)
{
    const Entry best = verdict.best();
    for (const Size size : best.other_sizes) {
        Entry entry = best;
        entry.layout.width = size.width;
        entry.layout.height = size.height;
        entry.standing = DETILE_STANDING_OTHER_SIZE;
        // SAND's columns or M420's rows may then need more of the frame than there is.
        if (!rules_for(entry.layout).empty())
            verdict.ranking.push_back(entry);
    }
}

double score_of(const Entry &entry)
{
    // Nothing is smoother than an empty picture, and nothing says less.
    const bool is_empty = entry.fault == DETILE_FAULT_FLAT || entry.roughness == 0;
    const double smoothness = is_empty ? 0 : std::clamp(1 - entry.roughness / roughest, 0.01, 1.0);
    if (entry.fault == DETILE_FAULT_NONE)
        return (1 + smoothness) / 2;
    return entry.fault == DETILE_FAULT_422 ? 0.5 : smoothness * 0.49;
}

DetileFormat format_of(const Tiling &tiling)
{
    if (tiling.arrangement != Arrangement::linear || tiling.packing == Packing::le10_rows)
        return detile_format_for_depth(tiling.depth);
    return tiling.depth == 8 ? DETILE_FORMAT_NV12 : DETILE_FORMAT_P010LE;
}

DetileCandidate candidate_for(const Entry &entry)
{
    const Tiling &tiling = tiling_of(entry.layout.tiling);
    DetileCandidate candidate{.layout = entry.layout,
                              .format = format_of(tiling),
                              .producer = entry.producer(),
                              .score = score_of(entry),
                              .standing = entry.standing,
                              .fault = entry.fault,
                              .frame = entry.origin / entry.layout.frame_bytes,
                              .tiling = &tiling,
                              .skip_bytes = entry.header(),
                              .is_buffer_size = entry.is_buffers_size ? 1 : 0};
    if (tiling.is_linear())
        candidate.layout.tiling = nullptr;
    return candidate;
}

Error nothing_to_judge(DetileLayout request, std::optional<int64_t> size, const Log &log)
{
    if (request.width == 0) {
        request.width = common_sizes().front().width;
        request.height = common_sizes().front().height;
    }
    const std::vector<Candidate> all = candidates(request, log);
    const int64_t least = std::ranges::min(values_of(all, &DetileLayout::frame_bytes));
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
        verdict = survey(request, stream);
        if (request.width != 0 && verdict.picture)
            point_out_size(request);
        if (verdict.is_sure())
            add_other_sizes(verdict);
        add_guesses(verdict, request, stream);
        if (verdict.ranking.empty())
            throw nothing_to_judge(request, stream.size(), log);

        std::ranges::stable_sort(verdict.ranking, {}, [](const Entry &entry) {
            const bool is_rejected = entry.standing == DETILE_STANDING_REJECTED;
            return std::pair(entry.standing, is_rejected ? -score_of(entry) : 0);
        });
        for (const Entry &entry : verdict.ranking) {
            // A rival may be smoother where it was sampled, and yet has not won.
            const double most = ranking.empty() ? 1 : ranking.back().score;
            ranking.push_back(candidate_for(entry));
            ranking.back().score = std::min(ranking.back().score, most);
        }
    }

    void point_out_size(const DetileLayout &request)
    {
        std::optional<Measurement> better;
        if (verdict.is_sure())
            better = second_opinion(verdict.best(), {false, has_padding(request)}, stream);
        else if (const Verdict unsized = survey({request.tiling}, stream); unsized.is_sure())
            better = unsized.best();
        if (better)
            log.warning(Advisor(log).instead_of(request, *better));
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
        const Bytes there = stream.read(entry.origin, entry.layout.frame_bytes);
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

const DetileCandidate *detile_probe_candidate(const DetileProbe *probe, size_t rank)
{
    return rank < probe->ranking.size() ? &probe->ranking[rank] : nullptr;
}

DetileStatus detile_probe_draw(DetileProbe *probe, size_t rank, const DetilePicture *to)
{
    return guarded(probe->log, [&] { probe->draw(rank, required(to, "the picture")); });
}
