// SPDX-License-Identifier: BSD-2-Clause
#include "demux/url.hpp"

#include <detile/av/reader.h>
#include <detile/avformat.h>

using namespace detile;

struct DetileAvReader {
    DetileAvReader() = default;
    DetileAvReader(const DetileAvReader &) = delete;
    DetileAvReader &operator=(const DetileAvReader &) = delete;
    ~DetileAvReader() { detile_av_source_close(&source); }

    void open(AVIOContext &io, const DetileAvConfig &config)
    {
        const DetileReaderOptions options{config.resync != 0,
                                          config.skipped_bytes + avio_tell(&io)};
        av::check_logged(
            detile_av_source_open_with(&source, &io, &config.layout, &options, &config.log));
        stream = av::allocated(avformat_new_stream(context.get(), nullptr));
        av::check_logged(detile_av_source_describe(&source, stream, config.frame_rate,
                                                   config.format, &config.log));
    }

    av::Url url;
    DetileAvSource source{};
    /// Only to own the stream, which cannot be made without one.
    av::FormatContext context{av::allocated(avformat_alloc_context())};
    AVStream *stream = nullptr;
};

namespace {

template <typename GetIo>
int open_reader(DetileAvReader **reader, const DetileAvConfig *config, GetIo get_io)
{
    return av::guarded(Log(config ? &config->log : nullptr), [&] {
        required(reader, "reader") = nullptr;
        auto opened = std::make_unique<DetileAvReader>();
        opened->open(get_io(*opened), required(config, "config"));
        *reader = opened.release();
        return 0;
    });
}

} // namespace

int detile_av_reader_open(DetileAvReader **reader, const char *url, const DetileAvConfig *config)
{
    return open_reader(reader, config, [&](DetileAvReader &opened) -> AVIOContext & {
        av::check(opened.url.open(&required(url, "url"), {}), "cannot open ", url);
        return *opened.url.io();
    });
}

int detile_av_reader_open_io(DetileAvReader **reader, AVIOContext *io, const DetileAvConfig *config)
{
    return open_reader(reader, config, [&](DetileAvReader & /*opened*/) -> AVIOContext & {
        return required(io, "io");
    });
}

void detile_av_reader_close(DetileAvReader **reader)
{
    delete *reader;
    *reader = nullptr;
}

const AVStream *detile_av_reader_stream(const DetileAvReader *reader)
{
    return reader->stream;
}

const DetileLayout *detile_av_reader_layout(const DetileAvReader *reader)
{
    return detile_reader_layout(reader->source.reader);
}

int detile_av_reader_read(DetileAvReader *reader, AVPacket *packet)
{
    av_packet_unref(packet);
    const int result = detile_av_source_read(&reader->source, packet);
    packet->time_base = reader->stream->time_base;
    return result;
}

int detile_av_reader_seek(DetileAvReader *reader, int64_t timestamp)
{
    return detile_av_source_seek(&reader->source, timestamp);
}
