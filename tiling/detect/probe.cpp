// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/judge.hpp"
#include "tiling/detect/sizes.hpp"
#include "tiling/stream.hpp"

using namespace detile;
using namespace detile::detect;

namespace {

std::vector<Hypothesis> hypotheses_of_size(const DetileLayout &request, const Log &log)
{
    std::vector<Hypothesis> all = tiled_hypotheses(candidates(request, log));
    add_linear_hypotheses(all, request);
    return all;
}

std::vector<Hypothesis> hypotheses_for(DetileLayout request, const Log &log)
{
    if (request.width != 0 || request.height != 0)
        return hypotheses_of_size(request, log);

    std::vector<Hypothesis> all;
    std::optional<Error> first_refusal;
    for (const Size size : common_sizes()) {
        request.width = size.width;
        request.height = size.height;
        try {
            std::ranges::copy(hypotheses_of_size(request, log), std::back_inserter(all));
        } catch (const Error &refusal) {
            // A stride or the like rules out some sizes.
            first_refusal = first_refusal.value_or(refusal);
        }
    }
    if (all.empty())
        throw Error(first_refusal->status(), "no common size fits: ", first_refusal->what());
    return all;
}

DetileCandidate candidate_for(const Entry &entry)
{
    const Hypothesis &hypothesis = entry.hypothesis;
    DetileFault fault = entry.findings.fault();
    if (fault == DETILE_FAULT_NONE && entry.standing == DETILE_STANDING_REJECTED)
        fault = DETILE_FAULT_WORSE;
    return {hypothesis.layout,
            hypothesis.linear ? *hypothesis.linear
                              : detile_format_for_depth(hypothesis.layout.tiling->depth),
            hypothesis.producer,
            entry.findings.score(),
            entry.standing,
            fault,
            entry.exhibit.first + entry.exhibit.frames - 1};
}

Error nothing_to_judge(std::span<const Hypothesis> hypotheses, std::optional<int64_t> size)
{
    const DetileLayout &least = std::ranges::min_element(hypotheses, {}, [](const Hypothesis &h) {
                                    return h.layout.frame_bytes;
                                })->layout;
    if (size && *size < least.frame_bytes)
        return Error(DETILE_ERROR_DATA, "the input has ", *size,
                     " bytes, less than one frame: ", least.width, 'x', least.height,
                     " needs at least ", least.frame_bytes);
    return Error(DETILE_ERROR_UNSUPPORTED, "cannot read enough of the input to judge frames of ",
                 least.frame_bytes, " bytes");
}

} // namespace

struct DetileProbe {
    DetileProbe(const DetileLayout &request, const DetileInput &input, const Log &messages)
        : log(messages), stream(input)
    {
        const std::vector<Hypothesis> hypotheses = hypotheses_for(request, log);
        verdict = judge(hypotheses, stream);
        if (verdict.ranking.empty())
            throw nothing_to_judge(hypotheses, stream.size());
        std::ranges::transform(verdict.ranking, std::back_inserter(ranking), candidate_for);
    }

    void draw(size_t rank, const DetilePicture &to)
    {
        if (rank >= ranking.size())
            throw Error(DETILE_ERROR_ARGUMENT, "there is no candidate ", rank);
        if (to.format != DETILE_FORMAT_YUV420P)
            throw Error(DETILE_ERROR_ARGUMENT, "a candidate can be drawn only as yuv420p");
        const DetileLayout &layout = ranking[rank].layout;
        linear_planes(to, layout.width, layout.height); // Checks the planes and strides.
        const Bytes frame =
            stream.read(ranking[rank].frame * layout.frame_bytes, layout.frame_bytes);
        if (std::ssize(frame) < layout.frame_bytes)
            throw Error(DETILE_ERROR_IO, "the input has become shorter");
        decode(to, verdict.ranking[rank].hypothesis, frame, {0, layout.height});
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
