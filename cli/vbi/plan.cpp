// SPDX-License-Identifier: BSD-2-Clause
#include "cli/vbi/plan.hpp"

#include "cli/terminal.hpp"

extern "C" {
#include <libavutil/parseutils.h>
}

#include <strings.h>

namespace detile::cli {

/// What --service may name.
enum class Holds { none, captions, any };

struct VbiFormat {
    std::string_view extension;
    unsigned events;
    DetileVbiMarkup markup;
    Holds services;
    unsigned flags;
    MakeFormat make_format; ///< For the formats that hold one service, ...
    std::unique_ptr<VbiWriter> (*make_writer)(const VbiJob &) = nullptr; ///< ... and for the rest.
};

namespace {

constexpr unsigned cues = DETILE_VBI_EVENT_CUE;
constexpr unsigned signals = DETILE_VBI_EVENT_WSS | DETILE_VBI_EVENT_VPS | DETILE_VBI_EVENT_XDS;
constexpr DetileVbiMarkup no_markup = DETILE_VBI_MARKUP_PLAIN;

constexpr VbiFormat formats[] = {
    {".srt", cues, DETILE_VBI_MARKUP_SRT, Holds::any, 0, make_format<SrtFormat>},
    {".vtt", cues, DETILE_VBI_MARKUP_WEBVTT, Holds::any, 0, make_format<WebvttFormat>},
    {".ass", cues, DETILE_VBI_MARKUP_ASS, Holds::any, 0, make_format<AssFormat>},
    {".txt", cues, no_markup, Holds::any, DETILE_VBI_NO_ROLL, make_format<TranscriptFormat>},
    {".scc", cues | DETILE_VBI_EVENT_CAPTION, no_markup, Holds::captions, 0,
     make_format<SccFormat>},
    {".t42", DETILE_VBI_EVENT_TELETEXT, no_markup, Holds::none, 0, nullptr, make_t42_writer},
    {".jsonl", signals, no_markup, Holds::none, 0, nullptr, make_jsonl_writer},
    {".mkv", cues | DETILE_VBI_EVENT_VPS | DETILE_VBI_EVENT_STAMP, DETILE_VBI_MARKUP_ASS,
     Holds::any, 0, nullptr, make_matroska_writer},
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
    av::check_logged(detile_vbi_parse_service(name.c_str(), &service, terminal().sink()));
    if (service == DETILE_VBI_SERVICE_AUTO)
        return service;
    refuse_if(format.services == Holds::none, "--service", format);
    if (format.services == Holds::captions && !is_caption(service))
        throw UsageError(
            concat("a ", format.extension, " file holds captions, not a teletext page"));
    if (!is_caption(service) && !detile_vbi_has_zvbi())
        throw std::runtime_error(no_zvbi);
    return service;
}

Services services_named(const std::string &list, const VbiFormat &format)
{
    Services services;
    for (const std::string_view name : split(list, ','))
        services.insert(service_of(std::string(name), format));
    if (services.erase(DETILE_VBI_SERVICE_AUTO) > 0 && !services.empty())
        throw UsageError("--service cannot have auto in a list");
    return services;
}

AVRational aspect_of(const std::string &text)
{
    AVRational aspect{};
    if (av_parse_ratio(&aspect, text.c_str(), 1000, AV_LOG_MAX_OFFSET, nullptr) < 0 ||
        !(av_q2d(aspect) >= 0.25 && av_q2d(aspect) <= 4))
        throw UsageError(concat("--aspect takes a shape such as 4:3 or 16:9, not '", text, "'"));
    return aspect;
}

} // namespace

VbiPlan::VbiPlan(const VbiOptions &options)
    : options_(options),
      format_(format_of(options.files.out)), choices_{.allows_none = options.allow_none}
{
    const bool wants_all = names_all(options.service);
    refuse_if(wants_all && format_.services == Holds::none, "--service", format_);
    if (!wants_all && !options.service.empty())
        choices_.services = services_named(options.service, format_);
    const bool has_pattern = is_name_pattern(options.files.out);
    refuse_if(has_pattern && !format_.make_format, "a name with {service} or {language}", format_);
    writes_several_ =
        format_.make_format && (wants_all || has_pattern || choices_.services.size() > 1);
    if (writes_several_ && options.files.out == "-")
        throw UsageError(concat("--service ", options.service,
                                " writes a file for each service, so OUT cannot be -"));

    const bool is_matroska = format_.make_writer == make_matroska_writer;
    refuse_if(!options.aspect.empty() && !is_matroska, "--aspect", format_);
    refuse_if(!options.subtitle_format.empty() && !is_matroska, "--subtitle-format", format_);
    if (!options.aspect.empty())
        choices_.aspect = aspect_of(options.aspect);
    choices_.wants_subrip = options.subtitle_format == "srt";
    if (!choices_.wants_subrip && !options.subtitle_format.empty() &&
        options.subtitle_format != "ass")
        throw UsageError(
            concat("--subtitle-format takes ass or srt, not '", options.subtitle_format, "'"));

    const char *code = nullptr;
    av::check_logged(detile_vbi_parse_language(options.language.c_str(), &code, terminal().sink()));
    // The other formats hold the bytes of the broadcast, and no cues.
    const bool has_cues = format_.services == Holds::any;
    refuse_if(*code && !has_cues, "--language", format_);
    refuse_if(options.no_roll && !has_cues, "--no-roll", format_);
    refuse_if(options.plain && !has_cues, "--plain", format_);
}

EventReader VbiPlan::make_reader() const
{
    const unsigned flags = format_.flags | (options_.no_roll ? DETILE_VBI_NO_ROLL : 0) |
                           (options_.plain ? DETILE_VBI_PLAIN : 0);
    return {format_.events,
            choices_.wants_subrip ? DETILE_VBI_MARKUP_SRT : format_.markup,
            {flags, choices_.services, options_.language.c_str()}};
}

std::unique_ptr<VbiWriter> VbiPlan::make_writer(Input &input, EventReader &reader,
                                                const OpenOutput &open) const
{
    if (writes_several_)
        return make_services_writer(input, reader, choices_, options_.files, open,
                                    format_.make_format);
    const VbiJob job{input, open(options_.files.out), reader, choices_};
    return format_.make_format ? make_subtitle_writer(job, format_.make_format)
                               : format_.make_writer(job);
}

} // namespace detile::cli
