// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/sidecar/stream_table.hpp"

#include "base/error.hpp"
#include "vbi/cues/markup.hpp"
#include "vbi/sidecar/dvb_teletext.hpp"

#include <algorithm>
#include <utility>

namespace detile::vbi {
namespace {

constexpr unsigned all_kinds = DETILE_VBI_STREAM_TEXT | DETILE_VBI_STREAM_CC |
                               DETILE_VBI_STREAM_TELETEXT | DETILE_VBI_STREAM_DATA;

/// The whole program map of a transport stream must fit in one section.
constexpr size_t most_dvb_pages = 32;

} // namespace

StreamTable::StreamTable(unsigned kinds, Service wanted)
    : kinds_(kinds), first_text_(wanted), first_cc_(is_caption(wanted) ? wanted : Service::cc1),
      is_chosen_(wanted != Service::automatic)
{
    if ((kinds & ~all_kinds) != 0)
        throw Error(DETILE_ERROR_ARGUMENT, "unknown kinds of VBI stream: ", kinds & ~all_kinds);
}

/// The caller has its streams from the start, so the first follows the best service so far until
/// that has dialogue. A notice before the dialogue is better than the notice alone.
void StreamTable::choose(const Catalog &catalog)
{
    std::vector<Catalog::Entry> services = catalog.by_preference();
    if (is_chosen_ || services.empty())
        return;
    // Samples count cues too roughly to put another channel before a CC1 that has dialogue.
    std::stable_partition(services.begin(), services.end(), [](const Catalog::Entry &entry) {
        return entry.service == Service::cc1 && entry.has_dialogue();
    });
    if (const auto first = find({DETILE_VBI_STREAM_TEXT, first_text_}))
        streams_[*first].description.key.service = services.front().service;
    first_text_ = services.front().service;
    is_chosen_ = services.front().is_beyond_doubt();
}

void StreamTable::update(const Context &context, bool is_pal)
{
    const Catalog &catalog = context.catalog;
    if (std::exchange(catalog_revision_, catalog.revision()) == catalog.revision())
        return;

    choose(catalog);
    for (const StreamKey key : keys(catalog.services()))
        if (!find(key))
            streams_.push_back({{key}});
    for (Stream &stream : streams_) {
        const StreamKey key = stream.description.key;
        Description fresh = describe(key, context, is_pal);
        if (fresh == stream.description && stream.view.service == number(key.service))
            continue;
        const Description &kept = stream.description = std::move(fresh);
        stream.view = {key.kind,
                       number(key.service),
                       kept.title.c_str(),
                       kept.language.c_str(),
                       kept.extradata.data(),
                       kept.extradata.size(),
                       stream.view.revision + 1};
    }
}

/// A key may come twice.
std::vector<StreamKey> StreamTable::keys(const std::vector<Catalog::Entry> &services) const
{
    std::vector<StreamKey> list{{DETILE_VBI_STREAM_TEXT, first_text_}};
    for (const Catalog::Entry &entry : services)
        if (entry.text_rank > 0)
            list.push_back({DETILE_VBI_STREAM_TEXT, entry.service});
    list.push_back({DETILE_VBI_STREAM_CC, first_cc_});
    for (const Catalog::Entry &entry : services)
        if (is_caption(entry.service))
            list.push_back({DETILE_VBI_STREAM_CC, entry.service});
    list.push_back({DETILE_VBI_STREAM_TELETEXT, Service::automatic});
    list.push_back({DETILE_VBI_STREAM_DATA, Service::automatic});
    std::erase_if(list, [this](StreamKey key) { return !wants(key.kind); });
    return list;
}

StreamTable::Description StreamTable::describe(StreamKey key, const Context &context, bool is_pal)
{
    Description description{key};
    if (key.kind == DETILE_VBI_STREAM_DATA) {
        description.title = "IVTV VBI";
    } else if (key.kind == DETILE_VBI_STREAM_TELETEXT) {
        description.title = "Teletext";
        std::vector<Catalog::Entry> pages = context.catalog.services();
        std::erase_if(pages, [](const Catalog::Entry &entry) { return !is_page(entry.service); });
        pages.resize(std::min(pages.size(), most_dvb_pages));
        for (const Catalog::Entry &page : pages)
            append_dvb_page(description.extradata, page.service);
        description.language = join(pages, ",", [&context](const Catalog::Entry &page) {
            const std::string_view language = context.language(page.service);
            return language.empty() ? "und" : language;
        });
    } else {
        const std::string undecided = is_pal ? "Teletext" : title(Service::cc1);
        description.title = key.service == Service::automatic ? undecided : title(key.service);
        description.language = context.language(key.service);
    }

    if (key.kind == DETILE_VBI_STREAM_TEXT) {
        const std::string_view header = ass_header;
        description.extradata.assign(header.begin(), header.end());
    }
    return description;
}

std::optional<size_t> StreamTable::find(StreamKey key, size_t from) const
{
    for (size_t index = from; index < streams_.size(); index++)
        if (streams_[index].description.key == key)
            return index;
    return std::nullopt;
}

const DetileVbiStream *StreamTable::stream(size_t index) const
{
    return index < streams_.size() ? &streams_[index].view : nullptr;
}

} // namespace detile::vbi
