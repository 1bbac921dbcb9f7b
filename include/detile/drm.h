/* SPDX-License-Identifier: BSD-2-Clause */
/* Untiling hardware frames: dma-buf objects, described by a DRM format and modifier. */
#ifndef DETILE_DRM_H
#define DETILE_DRM_H

#include <detile/convert.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DETILE_DRM_MAX_PLANES 4

typedef struct DetileDrmObject {
    int fd;
    uint64_t size; /**< Zero: ask the object. */
    uint64_t modifier;
} DetileDrmObject;

typedef struct DetileDrmPlane {
    int object; /**< An index into DetileDrmFrame.objects. */
    int64_t offset;
    int64_t pitch;
} DetileDrmPlane;

/** None of this is trusted: every plane is checked against the real size of its object. */
typedef struct DetileDrmFrame {
    int width;
    int height;
    uint32_t format; /**< DRM_FORMAT_NV12, NV21, YUV420, YVU420, P010, S010, NV15 or P030. */
    int object_count;
    DetileDrmObject objects[DETILE_DRM_MAX_PLANES];
    int plane_count;
    DetileDrmPlane planes[DETILE_DRM_MAX_PLANES];
} DetileDrmFrame;

/** A frame mapped for reading. Threads may untile different rows of it at the same time. */
typedef struct DetileMapping DetileMapping;

/**
 * Maps the objects read-only, and tells the kernel that the CPU starts to read them.
 * A compressed or unknown modifier is DETILE_ERROR_UNSUPPORTED, and the message names it.
 * The file descriptors stay the caller's, and must stay open until detile_drm_unmap().
 */
DETILE_API DetileStatus detile_drm_map(DetileMapping **mapping, const DetileDrmFrame *frame,
                                       const DetileLog *log);

/**
 * The mappings of a decoder's pool of buffers. Mapping a buffer afresh costs several times as much
 * as untiling it. One thread at a time may use a cache.
 *
 * A mapping keeps the buffer's memory allocated after its owner has closed it. So a buffer is kept
 * only once it has come a second time, and only until it has stayed away for 64 frames, or a frame
 * comes with another pool, size, format or modifier. At most 1 GiB is kept (512 MiB in a 32-bit
 * process); buffers beyond that are mapped for each frame.
 */
typedef struct DetileDrmCache DetileDrmCache;

DETILE_API DetileStatus detile_drm_cache_open(DetileDrmCache **cache, const DetileLog *log);

/** Lets go of every buffer, as at the end of a stream or a seek. Accepts NULL. */
DETILE_API void detile_drm_cache_clear(DetileDrmCache *cache);

/** Accepts NULL. A DetileMapping may outlive its cache. */
DETILE_API void detile_drm_cache_close(DetileDrmCache *cache);

/**
 * As detile_drm_map(), with the same checks and the same calls to synchronise each frame. A buffer
 * is known by its inode, so its file descriptor may differ from frame to frame. `pool` is any
 * address that stands for the frame's pool, or NULL; it is only compared. `cache` may be NULL.
 */
DETILE_API DetileStatus detile_drm_map_cached(DetileMapping **mapping, DetileDrmCache *cache,
                                              const void *pool, const DetileDrmFrame *frame,
                                              const DetileLog *log);

/** Ends the read, and unmaps what no cache keeps. Accepts NULL. */
DETILE_API void detile_drm_unmap(DetileMapping *mapping);

/** Bits in a sample: 8 or 10. */
DETILE_API int detile_drm_depth(const DetileMapping *mapping);

/** As detile_untile(). A linear frame is copied. */
DETILE_API DetileStatus detile_drm_untile(const DetilePicture *to, const DetileMapping *from,
                                          const DetileOptions *options, const DetileLog *log);

#ifdef __cplusplus
}
#endif

#endif
