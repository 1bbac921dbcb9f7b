// SPDX-License-Identifier: BSD-2-Clause
#include "tests/detect/scene.hpp"

#include "base/bytes.hpp"

#include <algorithm>
#include <map>

namespace detile::test {
namespace {

/// From -128 to 127, and always the same for the same arguments.
int hash(int x, int y, unsigned seed)
{
    uint32_t h = static_cast<uint32_t>(x) * 0x9e3779b1 + static_cast<uint32_t>(y) * 0x85ebca77 +
                 seed * 0xc2b2ae3d;
    h = (h ^ h >> 15) * 0x2c1b3c6d;
    return static_cast<int>((h ^ h >> 13) * 0x297a2d39 >> 24) - 128;
}

/// Random values `period` apart, joined by straight lines. No period divides a tile's side.
template <int period>
int hills(int x, int y, unsigned seed)
{
    const auto along = [&](int row) {
        return hash(x / period, row, seed) * (period - x % period) +
               hash(x / period + 1, row, seed) * (x % period);
    };
    return (along(y / period) * (period - y % period) + along(y / period + 1) * (y % period)) /
           (period * period);
}

/// A 10-bit sample, at a place in luma's coordinates. Objects have outlines in every plane.
int sample(const Scene &scene, int plane, int x, int y)
{
    if (plane > 0 && scene.colour != Scene::Colour::natural)
        return 512 + (scene.colour == Scene::Colour::grain ? hash(x, y, plane) / 12 : 0);
    const int object = (hills<37>(x, y, scene.seed) + 128) / 48;
    const int tone = hash(object, plane, scene.seed);
    if (plane > 0)
        return (plane == 1 ? 460 : 560) + tone + hills<29>(x, y, scene.seed + plane) / 4;
    return 480 + 2 * tone + hills<7>(x, y, scene.seed + 9) / 2;
}

/// Whether a bar would cover that place on a side of the picture.
bool is_outer(int at, int side)
{
    return std::min(at, side - 1 - at) < side / 16 * 2;
}

Bytes encode(const std::vector<int> &samples, DetileFormat format, size_t luma)
{
    const bool is_interleaved = format == DETILE_FORMAT_NV12 || format == DETILE_FORMAT_P010LE;
    const bool has_bytes = format == DETILE_FORMAT_NV12 || format == DETILE_FORMAT_YUV420P;
    const size_t chroma = (samples.size() - luma) / 2;
    Bytes bytes(samples.size() * (has_bytes ? 1 : 2));
    for (size_t i = 0; i < samples.size(); i++) {
        const size_t at =
            is_interleaved && i >= luma ? luma + (i - luma) % chroma * 2 + (i - luma) / chroma : i;
        if (has_bytes)
            bytes[at] = static_cast<uint8_t>(samples[i] >> 2);
        else
            store(&bytes[2 * at], static_cast<uint16_t>(samples[i] << (is_interleaved ? 6 : 0)));
    }
    return bytes;
}

} // namespace

Bytes picture_of(const Scene &scene, DetileFormat format, int width, int height, int index)
{
    // Many tests ask for the same few pictures, and drawing one takes longer than measuring it.
    static std::map<std::tuple<decltype(scene.key()), DetileFormat, int, int, int>, Bytes> drawn;
    Bytes &picture = drawn[{scene.key(), format, width, height, index}];
    if (!picture.empty())
        return picture;

    const auto is_bar = [&](int x, int y) {
        return (scene.shape == Scene::Shape::letterbox && is_outer(y, height)) ||
               (scene.shape == Scene::Shape::pillarbox && is_outer(x, width));
    };
    const int slant = scene.shape == Scene::Shape::slanting ? 2 : 0;
    const int bits = scene.eight_bits ? ~3 : ~0;
    std::vector<int> samples;
    for (int plane = 0; plane < 3; plane++) {
        const int step = plane == 0 ? 1 : 2;
        const int black = plane == 0 ? 64 : 514;
        for (int y = 0; y < height; y += step) {
            for (int x = 0; x < width; x += step) {
                const int value =
                    is_bar(x, y) ? black : sample(scene, plane, x + 2 * index + slant * y, y);
                samples.push_back(value & bits);
            }
        }
    }
    picture = encode(samples, format, static_cast<size_t>(width) * height);
    return picture;
}

Bytes dump_of(const DetileLayout &layout, int frames, const Scene &scene, int first)
{
    const DetileFormat format = detile_format_for_depth(layout.tiling->depth);
    Bytes dump;
    for (int i = first; i < first + frames; i++)
        dump = std::move(dump) +
               tiled(picture_of(scene, format, layout.width, layout.height, i), layout, format);
    return dump;
}

Bytes black_dump_of(const DetileLayout &layout, int frames)
{
    PackedPicture black(DETILE_FORMAT_YUV420P, layout.width, layout.height);
    std::ranges::fill(black.bytes, 128);
    std::fill_n(black.bytes.begin(), layout.width * layout.height, 16);
    const Bytes frame = tiled(black.bytes, layout, DETILE_FORMAT_YUV420P);
    Bytes dump;
    for (int i = 0; i < frames; i++)
        dump = std::move(dump) + frame;
    return dump;
}

Bytes junk_dump_of(const DetileLayout &layout, int frames, const Scene &scene)
{
    const DetileFormat format = detile_format_for_depth(layout.tiling->depth);
    const size_t luma = static_cast<size_t>(layout.width) * layout.height;
    const size_t all =
        PackedPicture(DETILE_FORMAT_YUV420P, layout.width, layout.height).bytes.size();
    const Bytes used = tiled(encode(std::vector<int>(all, 1023), format, luma), layout, format);
    Bytes dump = dump_of(layout, frames, scene);
    const Bytes junk = random_bytes(std::ssize(dump));
    for (size_t i = 0; i < dump.size(); i++)
        dump[i] = used[i % used.size()] == 0 ? junk[i] : dump[i];
    return dump;
}

Bytes repeating_dump_of(const DetileLayout &layout, int frames, const Scene &scene)
{
    DetileLayout whole = layout;
    whole.width = static_cast<int>(layout.stride);
    whole.height = static_cast<int>(layout.buffer_height);
    Bytes dump;
    for (int i = 0; i < frames; i++) {
        const Bytes picture =
            picture_of(scene, DETILE_FORMAT_YUV420P, layout.width, layout.height, i);
        Bytes larger;
        size_t plane = 0;
        for (const int step : {1, 2, 2}) {
            const int width = layout.width / step;
            const int height = layout.height / step;
            for (int y = 0; y < whole.height / step; y++) {
                for (int x = 0; x < whole.width / step; x++)
                    larger.push_back(
                        picture[plane + static_cast<size_t>(std::min(y, height - 1) * width +
                                                            std::min(x, width - 1))]);
            }
            plane += static_cast<size_t>(width * height);
        }
        dump = std::move(dump) + tiled(larger, whole, DETILE_FORMAT_YUV420P);
    }
    return dump;
}

Bytes grain_bytes(int64_t size)
{
    const Bytes dice = random_bytes(2 * size);
    Bytes grain(static_cast<size_t>(size));
    for (size_t i = 0; i < grain.size(); i++)
        grain[i] = static_cast<uint8_t>(96 + (dice[2 * i] + dice[2 * i + 1]) / 8);
    return grain;
}

Bytes without(Bytes bytes, int64_t offset, int64_t count)
{
    const auto first = bytes.begin() + static_cast<ptrdiff_t>(offset);
    bytes.erase(first, first + static_cast<ptrdiff_t>(count));
    return bytes;
}

Bytes operator+(Bytes first, const Bytes &second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

Bytes head(const Bytes &bytes, int64_t size)
{
    return {bytes.begin(), bytes.begin() + static_cast<ptrdiff_t>(size)};
}

Source::Source(Bytes bytes, Medium medium, int64_t size)
    : bytes_(std::move(bytes)), size_(size < 0 ? std::ssize(bytes_) : size)
{
    input_.opaque = this;
    input_.size = medium == Medium::file ? size_ : -1;
    input_.read = [](void *self, uint8_t *buffer, size_t count) {
        return static_cast<Source *>(self)->read(buffer, count);
    };
    if (medium == Medium::file) {
        input_.seek = [](void *self, int64_t offset) {
            // As the command's input and many of FFmpeg's protocols do.
            Source &source = *static_cast<Source *>(self);
            source.position_ = std::min(offset, source.size_);
            return offset > source.size_ ? -1 : 0;
        };
    }
}

int64_t Source::read(uint8_t *buffer, size_t size)
{
    if (fails)
        return -1;
    if (position_ >= size_)
        return 0;
    const int64_t at = position_ % std::ssize(bytes_);
    const auto count =
        std::min<int64_t>({static_cast<int64_t>(size), size_ - position_, std::ssize(bytes_) - at});
    std::copy_n(bytes_.begin() + static_cast<ptrdiff_t>(at), count, buffer);
    position_ += count;
    bytes_read += count;
    return count;
}

} // namespace detile::test
