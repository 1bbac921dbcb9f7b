// SPDX-License-Identifier: BSD-2-Clause
#include "cli/vbi/matroska/chapters.hpp"

#include "cli/vbi/writer.hpp"

namespace detile::cli {

void Chapters::take(Ticks time, const DetileVbiVps &label)
{
    // A control code names no programme, and after an interruption the same one goes on.
    const std::string title = describe_label(label);
    if (!label.control && (chapters_.empty() || chapters_.back().title != title))
        chapters_.push_back({chapters_.empty() && time < one_second ? 0 : time, title});
}

void Chapters::add_to(AVFormatContext &muxer, const Timeline &timeline, Ticks duration) const
{
    if (chapters_.empty())
        return;
    // FFmpeg has no public call for this. The context frees what it is given.
    muxer.chapters =
        static_cast<AVChapter **>(av::allocated(av_calloc(chapters_.size(), sizeof(void *))));
    for (size_t i = 0; i < chapters_.size(); i++) {
        auto *chapter = static_cast<AVChapter *>(av::allocated(av_mallocz(sizeof(AVChapter))));
        muxer.chapters[muxer.nb_chapters++] = chapter;
        chapter->id = muxer.nb_chapters;
        chapter->time_base = {1, DETILE_VBI_TICKS_PER_SECOND};
        chapter->start = chapters_[i].start == 0 ? 0 : timeline.event_time(chapters_[i].start);
        const Ticks end = i + 1 < chapters_.size() ? chapters_[i + 1].start : duration;
        chapter->end = std::max(timeline.event_time(end), chapter->start);
        av::check(av_dict_set(&chapter->metadata, "title", chapters_[i].title.c_str(), 0),
                  "cannot name a chapter");
    }
}

} // namespace detile::cli
