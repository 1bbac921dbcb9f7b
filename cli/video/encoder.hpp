// SPDX-License-Identifier: BSD-2-Clause
// FFmpeg's encoders, with failures that say what is missing.
#pragma once

#include "av/handles.hpp"

namespace detile::cli {

av::CodecContext make_encoder(const char *name);
void open_encoder(AVCodecContext &encoder);
/// For the encoders of the MPEG family: 2 is nearly the finest, and 31 the coarsest.
void set_quantiser(AVCodecContext &encoder, int quantiser);

} // namespace detile::cli
