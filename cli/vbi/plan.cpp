// SPDX-License-Identifier: BSD-2-Clause
#include "cli/vbi/plan.hpp"

#include "cli/terminal.hpp"

#include <strings.h>

namespace detile::cli {

/// What --service may name.
enum class Services { none, captions, any };

struct VbiFormat {
    std::string_view extension;
    unsigned events;
    DetileVbiMarkup markup;
    Services services;
    unsigned flags;
    MakeFormat make_format; ///< For the formats that hold one service, ...
    std::unique_ptr<VbiWriter> (*make_writer)(const VbiJob &) = nullptr; ///< ... and for the rest.
};

namespace {

constexpr unsigned cues = DETILE_VBI_EVENT_CUE;
constexpr unsigned signals = DETILE_VBI_EVENT_WSS | DETILE_VBI_EVENT_VPS | DETILE_VBI_EVENT_XDS;
constexpr DetileVbiMarkup no_markup = DETILE_VBI_MARKUP_PLAIN;

constexpr VbiFormat formats[] = {
    {".srt", cues, DETILE_VBI_MARKUP_SRT, Services::any, 0, make_format<SrtFormat>},
    {".vtt", cues, DETILE_VBI_MARKUP_WEBVTT, Services::any, 0, make_format<WebvttFormat>},
    {".ass", cues, DETILE_VBI_MARKUP_ASS, Services::any, 0, make_format<AssFormat>},
    {".txt", cues, no_markup, Services::any, DETILE_VBI_NO_ROLL, make_format<TranscriptFormat>},
    {".scc", cues | DETILE_VBI_EVENT_CAPTION, no_markup, Services::captions, 0,
     make_format<SccFormat>},
    {".t42", DETILE_VBI_EVENT_TELETEXT, no_markup, Services::none, 0, nullptr, make_t42_writer},
    {".jsonl", signals, no_markup, Services::none, 0, nullptr, make_jsonl_writer},
    {".mkv", cues | signals | DETILE_VBI_EVENT_STAMP, DETILE_VBI_MARKUP_ASS, Services::any, 0,
     nullptr, make_matroska_writer},
};

const VbiFormat &format_of(const std::string &path)
{
    const std::string extension = path == "-" ? ".srt" : extension_of(path);
    for (const VbiFormat &format : formats)
        if (format.extension == extension)
            return format;
    throw UsageError(
        concat("cannot tell the format of ", path, ": use ",
               join(formats, ", ", [](const VbiFormat &format) { return format.extension; }),
               ", or - for SRT on standard output"));
}

void refuse_if(bool is_wrong, const char *option, const VbiFormat &format)
{
    if (is_wrong)
        throw UsageError(concat(option, " does not apply to a ", format.extension, " file"));
}

bool names_all(const std::string &service)
{
    return strcasecmp(service.c_str(), "all") == 0;
}

int service_of(const std::string &name, const VbiFormat &format)
{
    int service = DETILE_VBI_SERVICE_AUTO;
    if (!name.empty())
        av::check_logged(detile_vbi_parse_service(name.c_str(), &service, terminal().sink()));
    if (service == DETILE_VBI_SERVICE_AUTO)
        return service;
    refuse_if(format.services == Services::none, "--service", format);
    if (format.services == Services::captions && !is_caption(service))
        throw UsageError(
            concat("a ", format.extension, " file holds captions, not a teletext page"));
    if (!is_caption(service) && !detile_vbi_has_zvbi())
        throw std::runtime_error(no_zvbi);
    return service;
}

} // namespace

VbiPlan::VbiPlan(const VbiOptions &options)
    : options_(options), format_(format_of(options.files.out)),
      all_services_(names_all(options.service)),
      service_(all_services_ ? DETILE_VBI_SERVICE_AUTO : service_of(options.service, format_))
{
    refuse_if(all_services_ && format_.services == Services::none, "--service", format_);
    if (all_services_ && options.files.out == "-")
        throw UsageError("--service all writes a file for each service, so OUT cannot be -");

    const char *code = nullptr;
    av::check_logged(detile_vbi_parse_language(options.language.c_str(), &code, terminal().sink()));
    // The other formats hold the bytes of the broadcast, and no cues.
    const bool has_cues = format_.services == Services::any;
    refuse_if(*code && !has_cues, "--language", format_);
    refuse_if(options.no_roll && !has_cues, "--no-roll", format_);
    refuse_if(options.plain && !has_cues, "--plain", format_);
}

EventReader VbiPlan::make_reader() const
{
    const unsigned flags = format_.flags | (options_.no_roll ? DETILE_VBI_NO_ROLL : 0) |
                           (options_.plain ? DETILE_VBI_PLAIN : 0);
    return {format_.events, format_.markup, {flags, service_, options_.language.c_str()}};
}

std::unique_ptr<VbiWriter> VbiPlan::make_writer(Input &input, EventReader &reader,
                                                const OpenOutput &open) const
{
    if (all_services_ && format_.make_format)
        return make_all_services_writer(input, options_.files, open, format_.make_format);
    const VbiJob job{input, open(options_.files.out), reader, service_};
    return format_.make_format ? make_subtitle_writer(job, format_.make_format)
                               : format_.make_writer(job);
}

} // namespace detile::cli
