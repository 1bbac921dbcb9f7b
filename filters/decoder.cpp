// SPDX-License-Identifier: BSD-2-Clause
#include "filters/config.hpp"
#include "filters/untiler.hpp"

#include <detile/av/decoder.h>
#include <detile/avformat.h>

using namespace detile;

namespace {

/// The caller's settings, with what the stream's parameters say filled in.
DetileAvConfig settings_for(const AVCodecParameters *parameters, DetileAvConfig config)
{
    if (parameters && parameters->extradata_size > 0) {
        config.layout = {nullptr, parameters->width, parameters->height};
        av::check_logged(detile_layout_parse(&config.layout,
                                             reinterpret_cast<char *>(parameters->extradata),
                                             parameters->extradata_size, &config.log));
        if (config.format == AV_PIX_FMT_NONE)
            config.format = static_cast<AVPixelFormat>(parameters->format);
    } else if (parameters && config.layout.width == 0) {
        config.layout.width = parameters->width;
        config.layout.height = parameters->height;
    }
    DetileFormat format{};
    av::check_logged(detile_layout_check(&config.layout, DETILE_MAX_FRAME_BYTES, &config.log));
    av::check_logged(
        detile_av_output_format(&format, config.format, config.layout.tiling, &config.log));
    return config;
}

} // namespace

struct DetileAvDecoder {
    DetileAvDecoder(const AVCodecParameters *stream, const DetileAvConfig &settings)
        : config(settings_for(stream, settings)), untiler(config),
          parameters(av::allocated(avcodec_parameters_alloc()))
    {
        if (stream)
            av::check(avcodec_parameters_copy(parameters.get(), stream), "cannot open the decoder");
    }

    av::Frame decode(const AVPacket &packet)
    {
        const std::span bytes(&required(packet.data, "the packet's data"),
                              static_cast<size_t>(std::max(packet.size, 0)));
        if (!has_layout)
            av::check_logged(detile_layout_from_frame(&config.layout, bytes.data(), bytes.size(), 0,
                                                      &config.log));
        has_layout = true;

        av::Frame frame = untiler.untile(bytes, config.layout);
        frame->pts = frame->best_effort_timestamp = packet.pts;
        frame->pkt_dts = packet.dts;
#if LIBAVUTIL_VERSION_MAJOR >= 58
        frame->duration = packet.duration;
#else
        frame->pkt_duration = packet.duration;
#endif
        frame->time_base = packet.time_base;
        frame->sample_aspect_ratio = parameters->sample_aspect_ratio;
        frame->color_range = parameters->color_range;
        frame->color_primaries = parameters->color_primaries;
        frame->color_trc = parameters->color_trc;
        frame->colorspace = parameters->color_space;
        frame->chroma_location = parameters->chroma_location;
        detile_av_mark_frame(frame.get(), detile_av_field_order(parameters->field_order));
        return frame;
    }

    DetileAvConfig config;
    av::Untiler untiler;
    av::CodecParameters parameters;
    bool has_layout = false;
};

int detile_av_decoder_open(DetileAvDecoder **decoder, const AVCodecParameters *parameters,
                           const DetileAvConfig *config)
{
    const DetileAvConfig settings = av::config_or_default(config);
    return av::guarded(Log(&settings.log), [&] {
        required(decoder, "decoder") = nullptr;
        *decoder = new DetileAvDecoder(parameters, settings);
        return 0;
    });
}

void detile_av_decoder_close(DetileAvDecoder **decoder)
{
    delete *decoder;
    *decoder = nullptr;
}

int detile_av_decoder_decode(DetileAvDecoder *decoder, AVFrame *frame, const AVPacket *packet)
{
    return av::guarded(Log(&decoder->config.log), [&] {
        av_frame_unref(&required(frame, "the frame"));
        av_frame_move_ref(frame, decoder->decode(required(packet, "the packet")).get());
        return 0;
    });
}
