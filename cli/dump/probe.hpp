// SPDX-License-Identifier: BSD-2-Clause
// The C++ face of DetileProbe.
#pragma once

#include "cli/input.hpp"
#include "cli/terminal.hpp"

#include <detile/avformat.h>
#include <detile/probe.h>

namespace detile::cli {

class Probe {
public:
    Probe(const Input &input, DetileLayout request)
    {
        request.interrupt = input.interrupt();
        const DetileInput bytes = detile_av_source_input(&source_, input.io());
        DetileProbe *probe = nullptr;
        const DetileStatus status = detile_probe_open(&probe, &request, &bytes, terminal().sink());
        probe_.reset(probe);
        input.check_complete();
        av::check_logged(status);
        while (const DetileCandidate *next = detile_probe_candidate(probe, ranking_.size()))
            ranking_.push_back(*next);
    }
    Probe(const Probe &) = delete;
    Probe &operator=(const Probe &) = delete;

    DetileVerdict verdict() const { return detile_probe_verdict(probe_.get()); }
    bool is_sure() const
    {
        return verdict() == DETILE_VERDICT_TILED || verdict() == DETILE_VERDICT_LINEAR;
    }

    const DetileRawVideo *raw_video() const { return detile_probe_raw_video(probe_.get()); }
    std::span<const DetileCandidate> ranking() const { return ranking_; }
    std::span<const DetileCandidate> best(size_t count) const
    {
        return ranking().first(std::min(count, ranking_.size()));
    }

    void draw(size_t rank, const DetilePicture &to)
    {
        av::check_logged(detile_probe_draw(probe_.get(), rank, &to));
    }

private:
    DetileAvSource source_{};
    std::unique_ptr<DetileProbe, av::Free<detile_probe_close>> probe_;
    std::vector<DetileCandidate> ranking_;
};

/// The tiling; or for linear data that FFmpeg has a pixel format for, the name of that.
inline std::string name_of(const DetileCandidate &candidate)
{
    const std::string name = candidate.tiling->name;
    return name == "p010" ? "p010le" : name;
}

inline std::string size_of(const DetileCandidate &candidate)
{
    return concat(candidate.layout.width, 'x', candidate.layout.height);
}

} // namespace detile::cli
