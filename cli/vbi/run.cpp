// SPDX-License-Identifier: BSD-2-Clause
// detile vbi
#include "cli/device/vbi_insertion.hpp"
#include "cli/terminal.hpp"
#include "cli/vbi/file_kind.hpp"
#include "cli/vbi/plan.hpp"

#include <algorithm>
#include <list>

namespace detile::cli {
namespace {

/// Warns, once, while a live capture can still be started again with little lost.
class Lookout {
public:
    Lookout(const Input &input, EventReader &reader, const Services &services)
        : input_(input), reader_(reader), services_(services), is_watching_(input.is_live())
    {
    }

    void check(size_t more_bytes)
    {
        if (!is_watching_)
            return;
        bytes_ += more_bytes;
        const DetileVbiSummary &summary = reader_.summary();
        if (summary.packets == 0) {
            if (summary.duration >= wait_for_vbi || bytes_ >= most_bytes_without_vbi)
                warn(" has had no IVTV VBI data so far, and may give no subtitles");
        } else if (has_services(summary)) {
            is_watching_ = false;
        } else if (summary.duration >= wait_for_service) {
            const std::string others = list_services(summary);
            warn(concat(
                " has had no text in the service that was named so far; services with text: ",
                others.empty() ? "none" : others));
        }
    }

private:
    /// A card sends a packet with every frame, at most 32 frames late.
    static constexpr int64_t wait_for_vbi = int64_t{2} * DETILE_VBI_TICKS_PER_SECOND;
    /// As long as that at a card's highest bit rate, for an input that has no clock to go by.
    static constexpr size_t most_bytes_without_vbi = 8 << 20;
    /// Longer than most pauses in a programme.
    static constexpr int64_t wait_for_service = int64_t{30} * DETILE_VBI_TICKS_PER_SECOND;

    bool has_services(const DetileVbiSummary &summary) const
    {
        return std::ranges::all_of(
            services_, [&](int service) { return find_service(summary, service) != nullptr; });
    }

    void warn(const std::string &text)
    {
        terminal().warning(input_.name(), text);
        is_watching_ = false;
    }

    const Input &input_;
    EventReader &reader_;
    const Services &services_;
    size_t bytes_ = 0;
    bool is_watching_;
};

/// Throws for an input without VBI data, unless it is a recording and that is allowed.
void require_vbi(const Input &input, const FileKind &kind, const DetileVbiSummary &summary,
                 bool allows_none)
{
    if (summary.packets > 0)
        return;
    if (const char *description = input.is_node() ? nullptr : kind.describe())
        throw std::runtime_error(concat(input.name(), ' ', description));
    if (summary.duration == 0 && !input.is_node())
        throw std::runtime_error(input.name() +
                                 " has no IVTV VBI data, and is no MPEG program stream with video");
    if (allows_none)
        return;
    throw std::runtime_error(
        input.name() + " has no IVTV VBI data" +
        (input.is_node()
             ? ""
             : ": a PVR card records captions and teletext only if it is told to, as it is by "
               "'detile vbi /dev/video0 out.mkv'; --allow-none converts it all the same"));
}

void finish(EventReader &reader, VbiWriter &writer)
{
    const DetileVbiSummary &summary = reader.summary();
    if (*summary.lost)
        terminal().warning(summary.lost);
    if (summary.packets > 0 && *summary.damage)
        terminal().warning(summary.damage);
    writer.finish(summary);
}

/// A live capture cannot be made again, so what came before a failure is kept beside OUT.
void salvage(EventReader &reader, VbiWriter &writer, std::list<Output> &outputs)
{
    try {
        finish(reader, writer);
        for (Output &output : outputs)
            output.salvage();
    } catch (const std::exception &error) {
        terminal().verbose("while keeping the capture: ", error.what());
    }
}

} // namespace

void run_vbi(const VbiOptions &options)
{
    const VbiPlan plan(options);
    Input input(options.files.in);
    EventReader reader = plan.make_reader();
    std::list<Output> outputs;
    const std::unique_ptr<VbiWriter> writer =
        plan.make_writer(input, reader, [&](const std::string &path) -> Output & {
            return outputs.emplace_back(path, options.files.overwrite, &input);
        });

    VbiInsertion insertion(input);
    Lookout lookout(input, reader, plan.choices().services);
    FileKind kind;
    reader.read(
        input, [&](const DetileVbiEvent &event) { writer->take(event); },
        [&](std::span<const uint8_t> bytes) {
            writer->take_bytes(bytes);
            kind.take(bytes);
            lookout.check(bytes.size());
        });
    insertion.end();
    try {
        input.check_complete();
        require_vbi(input, kind, reader.summary(), options.allow_none);
    } catch (const std::exception &) {
        if (input.is_live())
            salvage(reader, *writer, outputs);
        throw;
    }

    try {
        finish(reader, *writer);
    } catch (const Lacking &lack) {
        if (!options.allow_none)
            throw;
        terminal().info("nothing was written: ",
                        reader.summary().packets > 0 ? lack.what() : "there is no VBI data");
        return;
    }
    input.check_complete(); // Matroska has read it again.
    for (Output &output : outputs)
        output.commit();
}

} // namespace detile::cli
