// SPDX-License-Identifier: BSD-2-Clause
// Keeping the mappings of a pool: the right buffer is read, and none is pinned for long.
#include "tests/support/drm_frames.hpp"

#include <drm_fourcc.h>
#include <gtest/gtest.h>

#include <deque>
#include <utility>

namespace detile::test {
namespace {

void overwrite(int fd, const Bytes &bytes, off_t offset)
{
    EXPECT_EQ(pwrite(fd, bytes.data(), bytes.size(), offset), std::ssize(bytes));
}

class DrmCache : public testing::Test {
protected:
    DrmCache()
    {
        must([&](auto *log) { return detile_drm_cache_open(&cache, log); });
    }
    ~DrmCache() override
    {
        detile_drm_cache_close(cache);
        EXPECT_EQ(mapped_objects(), 0);
    }

    Bytes content(unsigned seed) const { return random_bytes(layout.frame_bytes, seed); }
    DetileDrmFrame frame_in(const MemoryObject &object) const
    {
        return drm_frame(layout, DRM_FORMAT_NV12, object.with(DRM_FORMAT_MOD_LINEAR));
    }

    Bytes read(const DetileDrmFrame &frame, const void *pool = nullptr) const
    {
        DetileMapping *mapping = nullptr;
        must([&](auto *log) { return detile_drm_map_cached(&mapping, cache, pool, &frame, log); });
        const PackedPicture to(DETILE_FORMAT_NV12, frame.width, frame.height);
        EXPECT_EQ(detile_drm_untile(&to.picture, mapping, nullptr, nullptr), DETILE_OK);
        detile_drm_unmap(mapping);
        return to.bytes;
    }

    void keep(const DetileDrmFrame &frame) const
    {
        read(frame);
        read(frame);
    }

    const DetileLayout layout = complete("nv12", 64, 32);
    DetileDrmCache *cache = nullptr;
};

TEST_F(DrmCache, APoolIsKeptOnceItComesRound)
{
    std::deque<MemoryObject> pool;
    for (unsigned i = 1; i <= 32; i++)
        pool.emplace_back(content(i));
    for (const int kept : {0, 32, 32}) {
        for (unsigned i = 1; i <= 32; i++)
            EXPECT_TRUE(read(frame_in(pool[i - 1])) == content(i));
        EXPECT_EQ(mapped_objects(), kept);
    }
    detile_drm_cache_clear(cache);
    EXPECT_EQ(mapped_objects(), 0);
}

TEST_F(DrmCache, ABufferIsNotKnownByItsDescriptor)
{
    const MemoryObject first(content(1));
    const MemoryObject second(content(2));
    DetileDrmFrame frame = frame_in(first);
    keep(frame);

    const int number = frame.objects[0].fd;
    const int renamed = dup(number);
    ASSERT_EQ(dup2(frame_in(second).objects[0].fd, number), number);
    EXPECT_TRUE(read(frame) == content(2));
    frame.objects[0].fd = renamed;
    overwrite(renamed, content(3), 0);
    EXPECT_TRUE(read(frame) == content(3));
    EXPECT_EQ(mapped_objects(), 1);
    close(renamed);
}

TEST_F(DrmCache, AKeptBufferIsStillCheckedAgainstItsSize)
{
    const MemoryObject object(content(1));
    DetileDrmFrame frame = frame_in(object);
    const int fd = frame.objects[0].fd;
    keep(frame);
    ASSERT_EQ(ftruncate(fd, 100), 0);
    EXPECT_THROW(read(frame), std::runtime_error);

    constexpr int64_t far = 1 << 20;
    overwrite(fd, content(2), far);
    frame.objects[0].size = 0;
    frame.planes[0].offset += far;
    frame.planes[1].offset += far;
    EXPECT_TRUE(read(frame) == content(2));
    EXPECT_EQ(mapped_objects(), 1);
}

TEST_F(DrmCache, AnotherPoolOrSizeLetsGo)
{
    const MemoryObject old(content(1));
    const MemoryObject fresh(content(2));
    DetileDrmFrame smaller = frame_in(fresh);
    smaller.height /= 2;
    for (const auto &[frame, pool] :
         {std::pair<DetileDrmFrame, const void *>{smaller, nullptr}, {frame_in(fresh), &fresh}}) {
        keep(frame_in(old));
        EXPECT_EQ(mapped_objects(), 1);
        read(frame, pool);
        EXPECT_EQ(mapped_objects(), 0);
    }
}

TEST_F(DrmCache, BuffersThatDoNotComeAgainAreNotPinned)
{
    keep(frame_in(MemoryObject(content(1))));
    for (unsigned i = 1; i <= 65; i++) {
        EXPECT_EQ(mapped_objects(), 1);
        EXPECT_TRUE(read(frame_in(MemoryObject(content(i + 1)))) == content(i + 1));
    }
    EXPECT_EQ(mapped_objects(), 0);
}

TEST_F(DrmCache, TheBytesKeptAreBounded)
{
    constexpr int object_mebibytes = 128;
    std::deque<MemoryObject> pool;
    for (unsigned i = 1; i <= 10; i++) {
        DetileDrmFrame frame = frame_in(pool.emplace_back(content(i)));
        frame.objects[0].size = object_mebibytes << 20;
        ASSERT_EQ(ftruncate(frame.objects[0].fd, object_mebibytes << 20), 0);
        keep(frame);
        EXPECT_TRUE(read(frame) == content(i));
    }
    EXPECT_EQ(mapped_objects() * object_mebibytes, sizeof(void *) > 4 ? 1024 : 512);
}

TEST_F(DrmCache, AMappingOutlivesItsCache)
{
    const MemoryObject object(content(1));
    const DetileDrmFrame frame = frame_in(object);
    keep(frame);
    DetileMapping *mapping = nullptr;
    ASSERT_EQ(detile_drm_map_cached(&mapping, cache, nullptr, &frame, nullptr), DETILE_OK);
    detile_drm_cache_close(std::exchange(cache, nullptr));
    const PackedPicture to(DETILE_FORMAT_NV12, frame.width, frame.height);
    EXPECT_EQ(detile_drm_untile(&to.picture, mapping, nullptr, nullptr), DETILE_OK);
    EXPECT_TRUE(to.bytes == content(1));
    detile_drm_unmap(mapping);
}

} // namespace
} // namespace detile::test
