// SPDX-License-Identifier: BSD-2-Clause
// The formats that hold no cues: teletext lines as they came, and WSS, VPS and XDS as JSON.
#include "cli/terminal.hpp"
#include "cli/vbi/json.hpp"
#include "cli/vbi/writer.hpp"

namespace detile::cli {
namespace {

Json to_json(const DetileVbiWss &wss)
{
    return {{"type", "wss"},
            {"aspect", wss.aspect},
            {"anamorphic", wss.anamorphic != 0},
            {"format", wss.format},
            {"film", wss.film != 0},
            {"teletext_subtitles", wss.teletext_subtitles != 0},
            {"surround", wss.surround != 0},
            {"copyright", wss.copyright != 0},
            {"copy_restricted", wss.copy_restricted != 0},
            {"bits", wss.bits}};
}

Json to_json(const DetileVbiVps &vps)
{
    const auto date = [&vps](int value) { return vps.control ? Json() : Json(value); };
    return {{"type", "vps"},
            {"cni", vps.cni},
            {"month", date(vps.month)},
            {"day", date(vps.day)},
            {"hour", date(vps.hour)},
            {"minute", date(vps.minute)},
            {"control", text_or_null(vps.control)}};
}

Json to_json(const DetileVbiXds &xds)
{
    return {{"type", "xds"},
            {"title", text_or_null(xds.title)},
            {"network", text_or_null(xds.network)},
            {"call_letters", text_or_null(xds.call_letters)},
            {"rating", text_or_null(xds.rating)}};
}

class JsonlWriter final : public VbiWriter {
public:
    explicit JsonlWriter(const VbiJob &job) : job_(job) {}

    void take(const DetileVbiEvent &event) override
    {
        job_.output.write(signal_json(event) + '\n');
        if (job_.input.is_live())
            job_.output.flush();
        empty_ = false;
    }

    void finish(const DetileVbiSummary &summary) override
    {
        if (summary.vps_lines > 0 && !detile_vbi_has_zvbi())
            terminal().warning(no_zvbi);
        else if (empty_)
            terminal().info("the recording has no WSS, VPS or XDS, so the file is empty");
    }

private:
    VbiJob job_;
    bool empty_ = true;
};

class T42Writer final : public VbiWriter {
public:
    explicit T42Writer(Output &output) : output_(output) {}

    void take(const DetileVbiEvent &event) override
    {
        output_.write(std::span(event.data, event.size));
    }

    void finish(const DetileVbiSummary &summary) override
    {
        const std::string present = list_services(summary);
        if (summary.teletext_lines == 0)
            throw Lacking(concat("the recording has no teletext; services with text: ",
                                 present.empty() ? "none" : present));
    }

private:
    Output &output_;
};

} // namespace

std::string signal_json(const DetileVbiEvent &event)
{
    Json line{{"time", json_seconds(event.time)}};
    if (event.wss)
        line.update(to_json(*event.wss));
    else if (event.vps)
        line.update(to_json(*event.vps));
    else
        line.update(to_json(*event.xds));
    return line.dump();
}

std::string describe_label(const DetileVbiVps &vps)
{
    constexpr const char *months[] = {"January",   "February", "March",    "April",
                                      "May",       "June",     "July",     "August",
                                      "September", "October",  "November", "December"};
    if (vps.control)
        return vps.control;
    return concat(vps.day, ' ', months[vps.month - 1], ' ', vps.hour / 10, vps.hour % 10, ':',
                  vps.minute / 10, vps.minute % 10);
}

std::unique_ptr<VbiWriter> make_jsonl_writer(const VbiJob &job)
{
    return std::make_unique<JsonlWriter>(job);
}

std::unique_ptr<VbiWriter> make_t42_writer(const VbiJob &job)
{
    return std::make_unique<T42Writer>(job.output);
}

} // namespace detile::cli
