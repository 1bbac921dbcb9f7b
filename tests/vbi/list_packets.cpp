// SPDX-License-Identifier: BSD-2-Clause
// Lists what libdetile-av reads from a recording, for the end-to-end tests to compare with ffprobe.
//     list_packets URL STREAMS [only=INDEX] [seek=SECONDS]...
// Before each seek it reads to the end. With DETILE_HEADERS, it only lists the streams of a URL.
#include <detile/av/input.h>

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavutil/adler32.h>
}

#include <cinttypes>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <string_view>

namespace {

void list_streams(const AVFormatContext &format)
{
    std::printf("format %" PRId64 " %" PRId64 "\n", format.start_time, format.duration);
    for (const AVStream *stream : std::span(format.streams, format.nb_streams)) {
        const AVDictionaryEntry *title = av_dict_get(stream->metadata, "title", nullptr, 0);
        std::printf("stream %s %s\n", avcodec_get_name(stream->codecpar->codec_id),
                    title ? title->value : "");
    }
}

int list_packets(DetileAvRecording *recording, bool print)
{
    AVPacket *packet = av_packet_alloc();
    int result = 0;
    while ((result = detile_av_recording_read(recording, packet)) >= 0)
        if (print)
            std::printf("packet %d %" PRId64 " %" PRId64 " %d %08x\n", packet->stream_index,
                        packet->pts, packet->duration, packet->flags & AV_PKT_FLAG_KEY,
                        static_cast<unsigned>(av_adler32_update(1, packet->data, packet->size)));
    av_packet_free(&packet);
    return result == AVERROR_EOF ? 0 : result;
}

int run(DetileAvRecording *recording, std::span<char *> commands)
{
    const AVFormatContext &format = *detile_av_recording_format(recording);
    for (const std::string_view command : commands) {
        const double value = std::strtod(command.substr(5).data(), nullptr);
        if (command.starts_with("only=")) {
            for (AVStream *stream : std::span(format.streams, format.nb_streams))
                stream->discard = stream->index == value ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
            continue;
        }
        const int64_t target = format.start_time + static_cast<int64_t>(value * AV_TIME_BASE);
        if (list_packets(recording, false) < 0 || detile_av_recording_seek(recording, target) < 0)
            return -1;
    }
    const int result = list_packets(recording, true);
    list_streams(format);
    return result;
}

int list_input(const char *url, const char *headers)
{
    AVDictionary *options = nullptr;
    av_dict_set(&options, "headers", headers, 0);
    DetileAvInputConfig config;
    detile_av_input_config_init(&config);
    config.options = options;
    DetileAvInput *input = nullptr;
    const int result = detile_av_input_open(&input, url, &config);
    if (result >= 0)
        list_streams(*detile_av_input_format(input));
    detile_av_input_close(&input);
    av_dict_free(&options);
    return result < 0 ? 1 : 0;
}

} // namespace

int main(int argc, char **argv)
{
    if (argc < 3)
        return 2;
    if (const char *headers = std::getenv("DETILE_HEADERS"))
        return list_input(argv[1], headers);
    DetileAvRecordingConfig config;
    detile_av_recording_config_init(&config);
    config.streams = static_cast<unsigned>(std::strtol(argv[2], nullptr, 0));
    const char *apply = std::getenv("DETILE_APPLY");
    config.apply = apply ? std::strtol(apply, nullptr, 0) : 0;
    config.language = std::getenv("DETILE_LANGUAGE");
    DetileAvRecording *recording = nullptr;
    int result = detile_av_recording_open(&recording, argv[1], &config);
    if (result >= 0)
        result = run(recording, std::span(argv, argc).subspan(3));
    detile_av_recording_close(&recording);
    return result < 0 ? 1 : 0;
}
