// SPDX-License-Identifier: BSD-2-Clause
// Keeping the mappings of a decoder's pool, by the rules that <detile/drm.h> states.
#pragma once

#include "tiling/drm/object.hpp"

#include <vector>

struct DetileDrmCache {
public:
    /// What the frames of one pool have in common.
    struct Pool {
        const void *address;
        int width;
        int height;
        uint32_t format;
        uint64_t modifier;
        bool operator==(const Pool &) const = default;
    };

    /// Lets go of the buffers that are not likely to come again.
    void start_frame(const Pool &pool);
    detile::MappedBytes map(const detile::DrmObject &object);
    void clear() { seen_.clear(); }

private:
    struct Buffer {
        detile::DrmObject::Identity identity;
        uint64_t last_frame;
        detile::MappedBytes kept; ///< Empty until it has come twice.
    };

    bool has_room_for(size_t bytes) const;

    Pool pool_{};
    uint64_t frame_ = 0;
    std::vector<Buffer> seen_;
};
