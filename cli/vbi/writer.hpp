// SPDX-License-Identifier: BSD-2-Clause
// The formats of `detile vbi`.
#pragma once

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/vbi/event_reader.hpp"
#include "cli/vbi/subtitle_formats.hpp"

namespace detile::cli {

class VbiWriter {
public:
    virtual ~VbiWriter() = default;

    virtual void take_bytes(std::span<const uint8_t> /*bytes*/) {}
    virtual void take(const DetileVbiEvent &event) = 0;
    /// Completes the file, or throws if the recording had nothing for it.
    virtual void finish(const DetileVbiSummary &summary) = 0;
};

/// What the options ask of the output, checked.
struct VbiChoices {
    Services services;
    bool allows_none = false;
    bool wants_subrip = false;
    std::optional<AVRational> aspect;
};

/// It all outlives the writer.
struct VbiJob {
    Input &input;
    Output &output;
    EventReader &reader;
    const VbiChoices &choices;
};

/// Opens a file that outlives the writer. The caller commits all of them, or salvages them.
using OpenOutput = std::function<Output &(const std::string &path)>;

/// Whether a name has {service} or {language} in it.
bool is_name_pattern(const std::string &name);

/// For one service.
std::unique_ptr<VbiWriter> make_subtitle_writer(const VbiJob &job, MakeFormat make_format);
/// Writes each service to a file of its own: by the pattern, or out.cc1.srt and so on for out.srt.
std::unique_ptr<VbiWriter> make_services_writer(const Input &input, EventReader &reader,
                                                const VbiChoices &choices, const Files &files,
                                                OpenOutput open, MakeFormat make_format);
std::unique_ptr<VbiWriter> make_t42_writer(const VbiJob &job);
std::unique_ptr<VbiWriter> make_jsonl_writer(const VbiJob &job);
std::unique_ptr<VbiWriter> make_matroska_writer(const VbiJob &job);

/// A WSS, VPS or XDS event as a JSON object on one line.
std::string signal_json(const DetileVbiEvent &event);

/// Such as "17 May 20:15", or the name of a control code.
std::string describe_label(const DetileVbiVps &vps);

} // namespace detile::cli
