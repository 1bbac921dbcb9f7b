/* SPDX-License-Identifier: BSD-2-Clause */
/* From packets of one tiled frame each to pictures. One thread at a time may use a decoder. */
#ifndef DETILE_AV_DECODER_H
#define DETILE_AV_DECODER_H

#include <detile/av/config.h>

#ifdef __cplusplus
extern "C" {
#endif

#include <libavcodec/codec_par.h>
#include <libavcodec/packet.h>
#include <libavutil/frame.h>

typedef struct DetileAvDecoder DetileAvDecoder;

/**
 * With the `parameters` of a reader's stream, frames get their layout, format and tags from
 * there, though `config` may ask for another format. With NULL, the layout is the request in
 * `config`, completed from the first packet. `config` may be NULL if `parameters` is not.
 */
DETILE_API int detile_av_decoder_open(DetileAvDecoder **decoder,
                                      const AVCodecParameters *parameters,
                                      const DetileAvConfig *config);

/** Sets `*decoder`, which may be NULL, to NULL. Frames outlive the decoder. */
DETILE_API void detile_av_decoder_close(DetileAvDecoder **decoder);

/**
 * Replaces `frame`'s content with the packet's picture, in a pooled buffer. There is no delay, so
 * nothing needs flushing at the end or after a seek.
 */
DETILE_API int detile_av_decoder_decode(DetileAvDecoder *decoder, AVFrame *frame,
                                        const AVPacket *packet);

#ifdef __cplusplus
}
#endif

#endif
