// SPDX-License-Identifier: BSD-2-Clause
#include "cli/video/destination.hpp"

#include "cli/input.hpp"
#include "cli/terminal.hpp"
#include "cli/video/numbered_name.hpp"

#include <algorithm>

namespace detile::cli {
namespace {

class OneFile final : public Destination {
public:
    OneFile(const Files &files, const VideoFormat &format, const Input &input)
        : path_(files.out), format_(format), output_(files.out, files.overwrite, &input)
    {
    }

    int64_t room_for(int64_t wanted) const override { return takes_one() ? 1 : wanted; }

    void start(const AVStream &video, int64_t frames) override
    {
        frames_ = frames;
        writer_ = format_.make_writer(output_, video);
    }
    void write(const AVFrame &frame) override { writer_->write(frame); }
    void finish() override { writer_->finish(); }

    void commit() override
    {
        output_.commit();
        if (takes_one() && frames_ != 1)
            terminal().warning(output_.name(), " has only the first",
                               frames_ > 0 ? concat(" of ", frames_, " frames") : " frame",
                               ". A name such as ", path_.stem().string(), "%03d",
                               path_.extension().string(),
                               " takes them all, and --frames 1 says that one is meant");
    }

private:
    /// On standard output, pictures follow one another.
    bool takes_one() const { return format_.holds == Holds::one_frame && path_ != "-"; }

    std::filesystem::path path_;
    const VideoFormat &format_;
    Output output_;
    VideoWriterPointer writer_;
    int64_t frames_ = 0;
};

/// Each file takes its name when it is whole, and stays if the run fails later.
class NumberedFiles final : public Destination {
public:
    NumberedFiles(NumberedName name, const ConvertOptions &options, const VideoFormat &format,
                  const Input &input)
        : name_(std::move(name)), earlier_(name_.existing()), overwrite_(options.files.overwrite),
          format_(format), input_(input)
    {
        // What has been read from a live input would be lost by a later refusal.
        if (input.is_live())
            check_free(options.frames);
        open_next();
    }
    NumberedFiles(const NumberedFiles &) = delete;
    NumberedFiles &operator=(const NumberedFiles &) = delete;

    ~NumberedFiles() override
    {
        if (!is_committed_ && written_ > 0)
            guarded(Log(), [&] {
                terminal().warning("only ", files(1, written_), written_ == 1 ? " was" : " were",
                                   " written");
            });
    }

    void start(const AVStream &video, int64_t frames) override
    {
        video_ = &video;
        check_free(frames);
    }

    void write(const AVFrame &frame) override
    {
        Output &output = next_ ? *next_ : open_next();
        const VideoWriterPointer writer = format_.make_writer(output, *video_);
        writer->write(frame);
        writer->finish();
        output.commit();
        next_.reset();
        written_++;
    }

    void commit() override
    {
        is_committed_ = true;
        const auto stale = std::ranges::upper_bound(earlier_, written_);
        if (stale != earlier_.end())
            terminal().warning("this run ends with ", name_.path_of(written_), ", and leaves ",
                               files(*stale, earlier_.back()), " from before");
    }

private:
    Output &open_next()
    {
        // A whole file at a time needs none of the care that a capture gets.
        return next_.emplace(name_.path_of(written_ + 1), overwrite_,
                             input_.is_live() ? nullptr : &input_);
    }

    void check_free(int64_t frames) const
    {
        if (!overwrite_ && !earlier_.empty() && earlier_.front() <= frames)
            throw already_exists(name_.path_of(earlier_.front()));
    }

    std::string files(int64_t first, int64_t last) const
    {
        return name_.path_of(first) + (last > first ? " to " + name_.path_of(last) : "");
    }

    NumberedName name_;
    std::vector<int64_t> earlier_;
    bool overwrite_;
    const VideoFormat &format_;
    const Input &input_;
    const AVStream *video_ = nullptr;
    std::optional<Output> next_;
    int64_t written_ = 0;
    bool is_committed_ = false;
};

} // namespace

std::unique_ptr<Destination> open_destination(const ConvertOptions &options,
                                              const VideoFormat &format, const Input &input)
{
    // As in FFmpeg, the name of a video may have any characters.
    const bool can_be_numbered =
        format.holds == Holds::one_frame || format.holds == Holds::no_times;
    if (auto name = can_be_numbered ? NumberedName::parse(options.files.out) : std::nullopt)
        return std::make_unique<NumberedFiles>(std::move(*name), options, format, input);
    return std::make_unique<OneFile>(options.files, format, input);
}

} // namespace detile::cli
