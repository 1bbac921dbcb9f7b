// SPDX-License-Identifier: BSD-2-Clause
#include "cli/video_reader.hpp"

#include "cli/interrupt.hpp"
#include "cli/terminal.hpp"

namespace detile::cli {
namespace {

/// Not av::check(): FFmpeg's EINVAL is about the file here, not about the user's arguments.
void check_input(int result, const char *action, const std::string &name)
{
    if (result < 0)
        throw std::runtime_error(concat(action, ' ', name, ": ", av::error_text(result)));
}

} // namespace

VideoReader::VideoReader(const std::string &path, const Input *input)
    : name_(input ? input->name() : path)
{
    DetileAvInputConfig config;
    detile_av_input_config_init(&config);
    config.recording.streams = 0;
    config.interrupt.callback = [](void *) { return interrupted() ? 1 : 0; };
    config.log = *terminal().sink();
    config.name = name_.c_str();
    DetileAvInput *demuxer = nullptr;
    if ((input ? detile_av_input_open_io(&demuxer, input->io(), &config)
               : detile_av_input_open(&demuxer, path.c_str(), &config)) < 0)
        throw std::runtime_error(
            concat("cannot open ", name_, " as a video. Raw frames that need ",
                   "options go through 'detile convert IN - | detile tile - OUT'"));
    demuxer_.reset(demuxer);

    AVFormatContext *format = detile_av_input_format(demuxer);
    const AVCodec *codec = nullptr;
    const int index = av_find_best_stream(format, AVMEDIA_TYPE_VIDEO, -1, -1, &codec, 0);
    check_input(index, "cannot find video in", name_);
    stream_ = format->streams[index];
    decoder_.reset(av::allocated(avcodec_alloc_context3(codec)));
    check_input(avcodec_parameters_to_context(decoder_.get(), stream_->codecpar), "cannot decode",
                name_);
    decoder_->thread_count = 0;
    check_input(avcodec_open2(decoder_.get(), codec, nullptr), "cannot decode", name_);
}

const AVFrame *VideoReader::read()
{
    for (;;) {
        const int result = avcodec_receive_frame(decoder_.get(), frame_.get());
        if (result == 0)
            return frame_.get();
        if (result == AVERROR_EOF)
            return nullptr;
        if (result == AVERROR(EAGAIN))
            feed_decoder();
        else
            count_damage(result);
    }
}

void VideoReader::feed_decoder()
{
    int result = 0;
    do { // An empty packet, with which Theora repeats a picture, would be refused.
        result = detile_av_input_read(demuxer_.get(), packet_.get());
    } while (result == 0 && (packet_->stream_index != stream_->index || packet_->size == 0));
    if (result != AVERROR_EOF && !interrupted())
        check_input(result, "cannot read", name_);

    count_damage(avcodec_send_packet(decoder_.get(), result == 0 ? packet_.get() : nullptr));
}

/// Decoders have no one code for bad data.
void VideoReader::count_damage(int result)
{
    if (result == AVERROR(ENOMEM))
        throw std::bad_alloc();
    damaged_ += result < 0;
}

} // namespace detile::cli
