// SPDX-License-Identifier: BSD-2-Clause
// detile probe, for a recording.
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "cli/vbi/json.hpp"
#include "cli/vbi/writer.hpp"

#include <algorithm>

namespace detile::cli {
namespace {

/// The first few different values of WSS, VPS and XDS. A .jsonl file has every change.
class Signals {
public:
    struct Value {
        std::string type;
        std::string text;
        Json json;
    };

    void take(const DetileVbiEvent &event)
    {
        constexpr ptrdiff_t most_of_a_type = 8;
        Json json = Json::parse(signal_json(event));
        const std::string type = json["type"];
        const std::string text = describe(event);
        const auto count = [this](auto test) {
            return std::count_if(values.begin(), values.end(), test);
        };
        if (count([&](const Value &v) { return v.type == type; }) < most_of_a_type &&
            count([&](const Value &v) { return v.text == text; }) == 0)
            values.push_back({type, text, std::move(json)});
    }

    std::vector<Value> values;

private:
    static std::string describe(const DetileVbiEvent &event)
    {
        if (event.wss)
            return concat(event.wss->aspect, ' ', event.wss->format);
        if (event.vps) {
            char cni[16];
            std::snprintf(cni, sizeof cni, "0x%03X", event.vps->cni);
            return concat(describe_label(*event.vps), ", network ", cni);
        }
        std::vector<std::string> parts{event.xds->title, event.xds->network,
                                       event.xds->call_letters, event.xds->rating};
        std::erase(parts, "");
        return join(parts, ", ", [](const std::string &part) { return part; });
    }
};

struct Count {
    const char *key;
    const char *label;
    int64_t DetileVbiSummary::*value;
};

constexpr Count line_counts[] = {
    {"captions", "captions", &DetileVbiSummary::caption_lines},
    {"teletext", "teletext", &DetileVbiSummary::teletext_lines},
    {"wss", "WSS", &DetileVbiSummary::wss_lines},
    {"vps", "VPS", &DetileVbiSummary::vps_lines},
};

constexpr Count fault_counts[] = {
    {"damaged_packets", "Damaged packets", &DetileVbiSummary::damaged_packets},
    {"missing_packets", "Missing packets", &DetileVbiSummary::missing_packets},
    {"repaired_stamps", "Repaired stamps", &DetileVbiSummary::repaired_stamps},
    {"clock_jumps", "Clock jumps", &DetileVbiSummary::clock_jumps},
    {"caption_errors", "Caption errors", &DetileVbiSummary::caption_errors},
    {"teletext_errors", "Teletext errors", &DetileVbiSummary::teletext_errors},
    {"dropouts", "Dropouts", &DetileVbiSummary::dropouts},
    {"field_swaps", "Field swaps", &DetileVbiSummary::field_swaps},
    {"signal_errors", "WSS, VPS errors", &DetileVbiSummary::signal_errors},
    {"skipped_bytes", "Skipped bytes", &DetileVbiSummary::skipped_bytes},
};

int64_t milliseconds(const DetileVbiSummary &summary)
{
    return summary.duration / (DETILE_VBI_TICKS_PER_SECOND / 1000);
}

void add_programme(Json &report, const DetileVbiProgramme &programme)
{
    report["title"] = text_or_null(programme.title);
    report["station"] = text_or_null(programme.station);
    report["date"] = text_or_null(programme.date);
    report["shapes"] = Json::array();
    for (const DetileVbiShape *shape : std::span(programme.shapes, programme.shape_count))
        report["shapes"].push_back({{"aspect", shape->aspect},
                                    {"format", shape->format},
                                    {"share", std::round(shape->share * 1000) / 1000}});
    report["teletext_pages"] = std::vector(programme.pages, programme.pages + programme.page_count);
}

std::string as_json(const DetileVbiSummary &summary, const Signals &signals)
{
    Json report{{"type", "recording"},
                {"duration", static_cast<double>(milliseconds(summary)) / 1000},
                {"vbi_packets", summary.packets},
                {"lines", Json::object()},
                {"services", Json::array()},
                {"signals", Json::array()}};
    for (const Count &count : line_counts)
        report["lines"][count.key] = summary.*count.value;
    for (const DetileVbiServiceInfo *info : services_of(summary))
        report["services"].push_back({{"service", info->name},
                                      {"title", info->title},
                                      {"language", *info->language ? Json(info->language) : Json()},
                                      {"cues", info->cues}});
    const DetileVbiServiceInfo *best = find_service(summary, DETILE_VBI_SERVICE_AUTO);
    report["automatic_service"] = best ? Json(best->name) : Json();
    report["guessed_character_sets"] = Json::array();
    for (const DetileVbiServiceInfo *info : services_of(summary))
        if (info->set_is_guess && info->cues > 0)
            report["guessed_character_sets"].push_back(info->name);
    for (const Signals::Value &value : signals.values)
        report["signals"].push_back(value.json);
    add_programme(report, *summary.programme);
    report["lost"] = Json::array();
    for (const DetileVbiLoss *loss : std::span(summary.losses, summary.loss_count))
        report["lost"].push_back(
            {{"type", loss->is_picture ? "picture" : "sound"},
             {"time", json_seconds(loss->time)},
             {"duration", loss->duration > 0 ? Json(json_seconds(loss->duration)) : Json()}});
    for (const Count &count : fault_counts)
        report[count.key] = summary.*count.value;
    return report.dump(2) + '\n';
}

std::string row(std::string label, const std::string &value)
{
    label.resize(17, ' ');
    return concat(label, value, '\n');
}

std::string describe_service(const DetileVbiServiceInfo &info)
{
    const std::string language = concat(*info.language ? ", " : "", info.language);
    if (info.cues > 0)
        return concat(info.cues, info.cues == 1 ? " cue" : " cues", language, " (--service ",
                      info.name,
                      info.set_is_guess ? "; the character set is a guess, see --language)" : ")");
    const bool decoded = is_caption(info.service) || detile_vbi_has_zvbi();
    return concat("announced", decoded ? ", no text" : "", language);
}

/// Such as "100-103, 888".
std::string list_pages(std::span<const int> pages)
{
    std::string list;
    for (size_t first = 0, last = 0; first < pages.size(); first = ++last) {
        while (last + 1 < pages.size() && pages[last + 1] == pages[last] + 1)
            last++;
        list += concat(first > 0 ? ", " : "", pages[first],
                       last > first ? concat('-', pages[last]) : "");
    }
    return list;
}

std::string describe_programme(const DetileVbiProgramme &programme)
{
    const std::pair<const char *, std::string> facts[] = {
        {"Title", programme.title},
        {"Station", programme.station},
        {"Date", programme.date},
        {"Shapes", join(std::span(programme.shapes, programme.shape_count), ", ",
                        [](const DetileVbiShape *shape) {
                            return concat(shape->aspect, ' ', shape->format, ' ',
                                          std::lround(100 * shape->share), '%');
                        })},
        {"Teletext pages", list_pages({programme.pages, programme.page_count})}};
    std::string text;
    for (const auto &[label, value] : facts)
        text += value.empty() ? "" : row(label, printable(value));
    return text;
}

std::string as_text(const DetileVbiSummary &summary, const Signals &signals)
{
    const int64_t time = milliseconds(summary);
    std::string text = row("Recording", concat("MPEG program stream, ", time / 60000, " min ",
                                               time / 1000 % 60, '.', time / 100 % 10, " s"));
    if (*summary.lost)
        text += row("Damage", summary.lost);
    if (summary.packets == 0)
        return text + row("VBI packets", "none: it has no IVTV VBI data");

    text += row("VBI packets", concat(summary.packets));
    std::string lines;
    for (const Count &count : line_counts)
        if (summary.*count.value > 0)
            lines += concat(lines.empty() ? "" : ", ", count.label, ' ', summary.*count.value);
    text += row("Lines", lines.empty() ? "none" : lines);

    for (const DetileVbiServiceInfo *info : services_of(summary))
        text += row(info->title, describe_service(*info));
    text += describe_programme(*summary.programme);
    for (const auto &[type, label] : {std::pair{"wss", "WSS"}, {"vps", "VPS"}, {"xds", "XDS"}})
        for (const Signals::Value &value : signals.values)
            if (value.type == type)
                text += row(label, printable(value.text));
    for (const Count &count : fault_counts)
        text += row(count.label, concat(summary.*count.value));
    return text;
}

} // namespace

void probe_recording(Input &input, const ProbeOptions &options)
{
    EventReader decoder(DETILE_VBI_EVENT_WSS | DETILE_VBI_EVENT_VPS | DETILE_VBI_EVENT_XDS,
                        DETILE_VBI_MARKUP_PLAIN);
    Signals signals;
    decoder.read(input, [&](const DetileVbiEvent &event) { signals.take(event); });
    input.check_complete();

    const DetileVbiSummary &summary = decoder.summary();
    if (!detile_vbi_has_zvbi() && summary.teletext_lines + summary.vps_lines > 0)
        terminal().warning(no_zvbi);
    print_result(options.json ? as_json(summary, signals) : as_text(summary, signals));
    mention_language(summary);
}

} // namespace detile::cli
