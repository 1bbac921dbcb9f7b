// SPDX-License-Identifier: BSD-2-Clause
#include "cli/vbi/event_reader.hpp"

#include "cli/terminal.hpp"
#include "vbi/read_buffer.hpp"

#include <algorithm>

namespace detile::cli {

EventReader::EventReader(unsigned events, DetileVbiMarkup markup, const Setup &setup)
    : flags_(setup.flags)
{
    DetileVbiDecoder *decoder = nullptr;
    av::check_logged(detile_vbi_decoder_create(events, markup, terminal().sink(), &decoder));
    decoder_.reset(decoder);
    for (const int service : setup.services)
        av::check_logged(detile_vbi_decoder_add_service(decoder, service));
    av::check_logged(detile_vbi_decoder_set_language(decoder, setup.language));
}

void EventReader::read(Input &input, const OnEvent &on_event, const OnBytes &on_bytes)
{
    av::check_logged(detile_vbi_decoder_set_flags(
        decoder_.get(), flags_ | (input.is_live() ? 0 : DETILE_VBI_NOT_LIVE)));
    const auto pass_on_events = [&] {
        while (const DetileVbiEvent *event = detile_vbi_decoder_next(decoder_.get()))
            on_event(*event);
    };

    // Larger than the input's own buffer, so that FFmpeg reads straight into it, and small enough
    // to stay in the second-level cache.
    constexpr int piece = 256 * 1024;
    constexpr int64_t megabyte = 1'000'000;
    const auto storage = std::make_unique<vbi::ReadBuffer<piece>>();
    const std::span<uint8_t> buffer(storage->data(), storage->size());
    Progress progress("MB", input.is_live() ? -1 : *input.size() / megabyte);
    const auto read_some = input.is_live() ? avio_read_partial : avio_read;
    for (int64_t total = 0;;) {
        const int size = read_some(input.io(), buffer.data(), piece);
        if (size <= 0)
            break;
        if (on_bytes)
            on_bytes(buffer.first(size));
        av::check_logged(detile_vbi_decoder_feed(decoder_.get(), buffer.data(), size));
        pass_on_events();
        total += size;
        progress.update(total / megabyte);
    }
    av::check_logged(detile_vbi_decoder_finish(decoder_.get()));
    pass_on_events();
}

const DetileVbiSummary &EventReader::summary()
{
    const DetileVbiSummary *summary = nullptr;
    av::check_logged(detile_vbi_decoder_summary(decoder_.get(), &summary));
    return *summary;
}

ServiceList services_of(const DetileVbiSummary &summary)
{
    return {summary.services, summary.service_count};
}

std::vector<const DetileVbiServiceInfo *> dialogue_first(const DetileVbiSummary &summary)
{
    std::vector services(services_of(summary).begin(), services_of(summary).end());
    std::erase_if(services, [](const DetileVbiServiceInfo *info) { return info->cues == 0; });
    std::stable_partition(services.begin(), services.end(),
                          [](const DetileVbiServiceInfo *info) { return info->preference == 1; });
    return services;
}

std::string list_services(const DetileVbiSummary &summary, int except)
{
    std::string list;
    for (const DetileVbiServiceInfo *info : services_of(summary))
        if (info->cues > 0 && info->service != except)
            list += concat(list.empty() ? "" : ", ", info->name, " (", info->language,
                           *info->language ? ", " : "", info->cues,
                           info->cues == 1 ? " cue)" : " cues)");
    return list;
}

const DetileVbiServiceInfo *find_service(const DetileVbiSummary &summary, int service,
                                         bool captions_only)
{
    const DetileVbiServiceInfo *best = nullptr;
    for (const DetileVbiServiceInfo *info : services_of(summary))
        if (info->cues > 0 && (service == DETILE_VBI_SERVICE_AUTO || info->service == service) &&
            (!captions_only || is_caption(info->service)) &&
            (!best || info->preference < best->preference))
            best = info;
    return best;
}

void mention_language(const DetileVbiSummary &summary, const Services &services)
{
    std::vector<const char *> pages;
    for (const DetileVbiServiceInfo *info : services_of(summary))
        if (info->set_is_guess && info->cues > 0 && is_among(services, info->service))
            pages.push_back(info->name);
    if (!pages.empty())
        terminal().info(
            "the broadcast does not name the character set of ",
            pages.size() == 1 ? "page " : "pages ",
            join(pages, ", ", [](const char *name) { return name; }),
            "; if letters are wrong, give detile vbi the language, such as --language pol");
}

const DetileVbiServiceInfo &require_service(const DetileVbiSummary &summary, int service,
                                            bool captions_only)
{
    if (const DetileVbiServiceInfo *info = find_service(summary, service, captions_only))
        return *info;

    const bool any = service == DETILE_VBI_SERVICE_AUTO;
    if (!detile_vbi_has_zvbi() && summary.teletext_lines > 0 && !captions_only)
        throw std::runtime_error(no_zvbi);
    const std::string present = list_services(summary);
    if (any && present.empty())
        throw Lacking("the VBI data holds no captions or subtitles; detile probe shows "
                      "what it does hold");
    const std::string absent =
        any ? "captions" : concat("text in ", is_caption(service) ? "cc" : "page ", service);
    throw Lacking(concat("the recording has no ", absent,
                         "; services with text: ", present.empty() ? "none" : present));
}

} // namespace detile::cli
