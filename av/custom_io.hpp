// SPDX-License-Identifier: BSD-2-Clause
// AVIOContexts on our own functions.
#pragma once

#include "av/handles.hpp"

namespace detile::av {

struct FreeCustomIo {
    void operator()(AVIOContext *io) const
    {
        av_freep(&io->buffer);
        avio_context_free(&io);
    }
};
using CustomIo = std::unique_ptr<AVIOContext, FreeCustomIo>;

#if LIBAVFORMAT_VERSION_MAJOR >= 61
using WrittenByte = const uint8_t;
#else
using WrittenByte = uint8_t;
#endif

inline CustomIo make_io(void *opaque, int (*read)(void *, uint8_t *, int),
                        int (*write)(void *, WrittenByte *, int),
                        int64_t (*seek)(void *, int64_t, int))
{
    constexpr int size = 64 * 1024;
    std::unique_ptr<void, Free<av_free>> buffer(allocated(av_malloc(size)));
    CustomIo io(allocated(avio_alloc_context(static_cast<uint8_t *>(buffer.get()), size,
                                             write != nullptr, opaque, read, write, seek)));
    static_cast<void>(buffer.release()); // The context has it now.
    return io;
}

} // namespace detile::av
