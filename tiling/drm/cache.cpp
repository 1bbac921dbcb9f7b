// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/drm/cache.hpp"

#include "base/error.hpp"

#include <algorithm>

using namespace detile;

namespace {

/// Twice the 32 buffers of a V4L2 queue, since a decoder holds on to its reference pictures.
constexpr uint64_t most_frames_away = 64;
/// Such a queue of 4K frames in 16-bit words, unless that would crowd the address space.
constexpr size_t most_bytes = size_t{sizeof(void *) > 4 ? 1024 : 512} << 20;

} // namespace

void DetileDrmCache::start_frame(const Pool &pool)
{
    if (pool != pool_)
        clear();
    pool_ = pool;
    frame_++;
    std::erase_if(
        seen_, [&](const Buffer &buffer) { return frame_ - buffer.last_frame > most_frames_away; });
}

MappedBytes DetileDrmCache::map(const DrmObject &object)
{
    if (!object.identity)
        return object.map();
    const auto buffer = std::ranges::find(seen_, *object.identity, &Buffer::identity);
    if (buffer == seen_.end()) {
        // A source that allocates a buffer for every frame must not have its dead ones pinned.
        seen_.push_back({*object.identity, frame_, {}});
        return object.map();
    }
    const bool has_returned = buffer->last_frame != frame_;
    buffer->last_frame = frame_;
    if (buffer->kept.size >= object.mapped_size())
        return {buffer->kept.data, object.mapped_size()};

    buffer->kept = {};
    MappedBytes bytes = object.map();
    // Nothing makes way: in a pool that comes round in order, the oldest buffer is the next.
    if (has_returned && has_room_for(bytes.size))
        buffer->kept = bytes;
    return bytes;
}

bool DetileDrmCache::has_room_for(size_t bytes) const
{
    uint64_t total = bytes;
    for (const Buffer &buffer : seen_)
        total += buffer.kept.size;
    return total <= most_bytes;
}

DetileStatus detile_drm_cache_open(DetileDrmCache **cache, const DetileLog *log)
{
    return guarded(Log(log), [&] {
        required(cache, "cache") = nullptr;
        *cache = new DetileDrmCache;
    });
}

void detile_drm_cache_clear(DetileDrmCache *cache)
{
    if (cache)
        cache->clear();
}

void detile_drm_cache_close(DetileDrmCache *cache)
{
    delete cache;
}
