// SPDX-License-Identifier: BSD-2-Clause
// Writes services to subtitle files: one that the user named, the best one, or several.
#include "cli/terminal.hpp"
#include "cli/vbi/spool.hpp"
#include "cli/vbi/writer.hpp"

#include <array>
#include <map>

namespace detile::cli {
namespace {

constexpr int cc1 = 1;
constexpr int first_page = 100;
constexpr int last_page = 899;

constexpr std::string_view service_field = "{service}";
constexpr std::string_view language_field = "{language}";

/// One service's text. The input is read once, so it is spooled until it is given a file.
class Draft {
public:
    explicit Draft(MakeFormat make_format) : format_(make_format()) {}

    void add(const DetileVbiEvent &event)
    {
        const std::string text = format_->format(event);
        if (output_)
            output_->write(text);
        else
            (spool_ ? *spool_ : spool_.emplace()).write(text.data(), text.size());
    }

    const Output *output() const { return output_; }

    void send_to(Output &output)
    {
        if (std::exchange(output_, &output))
            return;
        output.write(format_->header());
        if (!spool_)
            return;
        spool_->rewind();
        std::array<uint8_t, 16384> buffer;
        while (const size_t size = spool_->read(buffer.data(), buffer.size()))
            output.write(std::span(buffer).first(size));
        spool_.reset();
    }

    void flush()
    {
        if (output_)
            output_->flush();
    }

    void finish(Output &output)
    {
        send_to(output);
        finish();
    }

    void finish() { output_->write(format_->trailer()); }

private:
    std::unique_ptr<SubtitleFormat> format_;
    std::optional<Spool> spool_;
    Output *output_ = nullptr;
};

std::string count_cues(const DetileVbiServiceInfo &info)
{
    return concat(" (", info.cues, info.cues == 1 ? " cue)" : " cues)");
}

class SubtitleWriter final : public VbiWriter {
public:
    SubtitleWriter(const VbiJob &job, MakeFormat make_format)
        : job_(job), make_format_(make_format), captions_only_(!make_format()->holds_pages()),
          chosen_(job.choices.services.empty() ? DETILE_VBI_SERVICE_AUTO
                                               : *job.choices.services.begin())
    {
    }

    void take(const DetileVbiEvent &event) override
    {
        const bool is_live = job_.input.is_live();
        if (is_live && event.type == DETILE_VBI_EVENT_CUE && chosen_ == DETILE_VBI_SERVICE_AUTO)
            choose_early();
        // A capture keeps the others for as long as the service that was named may fail to come.
        const bool may_be_wanted = chosen_ == DETILE_VBI_SERVICE_AUTO || (is_live && !begun_);
        if ((event.service != chosen_ && !may_be_wanted) ||
            (captions_only_ && !is_caption(event.service)))
            return;

        draft(event.service).add(event);
        if (chosen_ != DETILE_VBI_SERVICE_AUTO && drafts_.contains(chosen_)) {
            begun_ = true;
            draft(chosen_).send_to(job_.output);
            if (is_live)
                job_.output.flush();
        }
    }

    void finish(const DetileVbiSummary &summary) override
    {
        if (!begun_ && job_.input.is_live() && !find_service(summary, chosen_, captions_only_))
            keep_another(summary);
        const DetileVbiServiceInfo &info = require_service(summary, chosen_, captions_only_);
        draft(info.service).finish(job_.output);

        const std::string others = list_services(summary, info.service);
        terminal().info("took ", info.name, count_cues(info),
                        others.empty() ? "" : "; --service can also take ", others);
        mention_language(summary, {info.service});
    }

private:
    Draft &draft(int service) { return drafts_.try_emplace(service, make_format_).first->second; }

    /// Somebody may be watching a live capture, so it cannot wait for its end to choose.
    void choose_early()
    {
        // CC3 may well speak before CC1, but seldom for this long.
        constexpr int64_t wait_for_cc1 = int64_t{5} * 60 * DETILE_VBI_TICKS_PER_SECOND;
        const DetileVbiSummary &summary = job_.reader.summary();
        const DetileVbiServiceInfo *best = find_service(summary, chosen_, captions_only_);
        if (best &&
            (best->service == cc1 || (best->has_dialogue && (!is_caption(best->service) ||
                                                             summary.duration >= wait_for_cc1))))
            chosen_ = best->service;
    }

    /// The run is about to fail, and a failed capture is kept beside OUT.
    void keep_another(const DetileVbiSummary &summary)
    {
        const DetileVbiServiceInfo *other =
            find_service(summary, DETILE_VBI_SERVICE_AUTO, captions_only_);
        if (!other || !job_.output.can_seek())
            return;
        terminal().info("keeping ", other->name, count_cues(*other), " of the capture instead");
        draft(other->service).finish(job_.output);
        job_.output.flush();
    }

    VbiJob job_;
    MakeFormat make_format_;
    bool captions_only_;
    int chosen_;
    bool begun_ = false;
    std::map<int, Draft> drafts_;
};

/// Puts a dot and `part` before the extension.
std::string with_part(const std::string &name, std::string_view part)
{
    std::filesystem::path path(name);
    return path.replace_extension(concat('.', part, path.extension().string())).string();
}

std::string filled(std::string name, std::string_view field, std::string_view value)
{
    for (size_t at = name.find(field); at != std::string::npos; at = name.find(field, at))
        name.replace(at, field.size(), value);
    return name;
}

class ServicesWriter final : public VbiWriter {
public:
    ServicesWriter(const Input &input, EventReader &reader, const VbiChoices &choices,
                   const Files &files, OpenOutput open, MakeFormat make_format)
        : reader_(reader), choices_(choices),
          pattern_(is_name_pattern(files.out) ? files.out : with_part(files.out, service_field)),
          open_(std::move(open)), make_format_(make_format),
          captions_only_(!make_format()->holds_pages()), is_live_(input.is_live()),
          avoids_files_(is_live_ && !files.overwrite)
    {
        if (!is_live_)
            return;
        // A capture must not fail an hour in, at the first cue of a service.
        const Spool is_writable(std::filesystem::absolute(pattern_).parent_path());
        for (int service = cc1; service <= last_page && avoids_files_; service++) {
            const std::string path =
                filled(pattern_, service_field, concat(is_caption(service) ? "cc" : "", service));
            if ((is_caption(service) || service >= first_page) && is_wanted(service) &&
                std::filesystem::exists(path))
                throw already_exists(path);
        }
    }

    void take(const DetileVbiEvent &event) override
    {
        if (!is_wanted(event.service))
            return;
        Draft &draft = drafts_.try_emplace(event.service, make_format_).first->second;
        // A file's names wait for its end, when the languages and the dialogue are known.
        if (is_live_ && event.type == DETILE_VBI_EVENT_CUE && !draft.output())
            open(draft, require_service(reader_.summary(), event.service));
        draft.add(event);
        if (is_live_)
            draft.flush();
    }

    void finish(const DetileVbiSummary &summary) override
    {
        for (const int service : choices_.services)
            if (!choices_.allows_none)
                require_service(summary, service);
        require_service(summary, DETILE_VBI_SERVICE_AUTO, captions_only_);
        for (const DetileVbiServiceInfo *info : dialogue_first(summary)) {
            if (!drafts_.contains(info->service))
                continue;
            Draft &draft = drafts_.at(info->service);
            if (!draft.output())
                open(draft, *info);
            draft.finish();
            terminal().info(info->name, count_cues(*info), " goes to ", draft.output()->name());
        }
        if (!captions_only_)
            mention_language(summary, choices_.services);
    }

private:
    bool is_wanted(int service) const
    {
        return is_among(choices_.services, service) && (!captions_only_ || is_caption(service));
    }

    /// Two services may have one language, and the later then has its own name added.
    void open(Draft &draft, const DetileVbiServiceInfo &info)
    {
        std::string path = filled(filled(pattern_, service_field, info.name), language_field,
                                  *info.language ? info.language : "und");
        while (!paths_.insert(path).second || (avoids_files_ && std::filesystem::exists(path)))
            path = with_part(path, info.name);
        draft.send_to(open_(path));
    }

    EventReader &reader_;
    const VbiChoices &choices_;
    std::string pattern_;
    OpenOutput open_;
    MakeFormat make_format_;
    bool captions_only_;
    bool is_live_;
    bool avoids_files_;
    std::map<int, Draft> drafts_;
    std::set<std::string> paths_;
};

} // namespace

bool is_name_pattern(const std::string &name)
{
    return name.find(service_field) != std::string::npos ||
           name.find(language_field) != std::string::npos;
}

std::unique_ptr<VbiWriter> make_subtitle_writer(const VbiJob &job, MakeFormat make_format)
{
    return std::make_unique<SubtitleWriter>(job, make_format);
}

std::unique_ptr<VbiWriter> make_services_writer(const Input &input, EventReader &reader,
                                                const VbiChoices &choices, const Files &files,
                                                OpenOutput open, MakeFormat make_format)
{
    return std::make_unique<ServicesWriter>(input, reader, choices, files, std::move(open),
                                            make_format);
}

} // namespace detile::cli
