// SPDX-License-Identifier: BSD-2-Clause
// Whole frames through libdetile, beside other converters. The reference is memcpy over the same
// memory.
#include "base/bytes.hpp"
#include "bench/photograph.hpp"
#include "bench/rounds.hpp"
#include "tests/support/gstreamer.hpp"

#include <benchmark/benchmark.h>
#include <libyuv.h>

namespace detile::bench {
namespace {

constexpr size_t cold_bytes = size_t{128} << 20;
/// What others leave of a shared cache changes quickly, so a frame that is repeated gets this many
/// times the rounds, each that much shorter.
constexpr int hot_share = 5;
constexpr DetileOptions streaming{.stores = DETILE_STORES_STREAMING, .owns_padding = 1};

/// Frames start on pages, as those of a driver or a large allocation do.
class Pool {
public:
    Pool() : bytes_(cold_bytes + (size_t{64} << 20), 0x55) {}

    uint8_t *frame(size_t index, size_t size)
    {
        const size_t start = -reinterpret_cast<uintptr_t>(bytes_.data()) % 4096;
        return &bytes_[start + index * round_up(size, 4096)];
    }

private:
    test::Bytes bytes_;
};

/// Where the frames are, and what becomes of them.
enum class Use {
    cold,    ///< They come from memory and go to memory.
    hot,     ///< One frame is repeated.
    read,    ///< The same, and the result is read, as after a demuxer and before a filter.
    fetched, ///< They come from memory, as a device leaves them, to one picture that is read.
};

struct Job {
    DetileLayout layout;
    DetileFormat format;
    Use use = Use::cold;

    /// What memcpy copies: the larger of input and output.
    size_t copy_bytes() const
    {
        return std::max(
            static_cast<size_t>(layout.frame_bytes),
            detile_picture_packed(nullptr, format, layout.width, layout.height, nullptr));
    }

    /// Rows are padded to 128 pixels, as in FFmpeg's frames. Returns the bytes used.
    size_t describe(DetilePicture &picture, uint8_t *buffer) const
    {
        detile_picture_packed(&picture, format, round_up(layout.width, 128), layout.height,
                              nullptr);
        size_t size = 0;
        for (int i = 0; i < 3; i++) {
            picture.data[i] = buffer ? buffer + size : nullptr;
            size += picture.stride[i] * (i == 0 ? layout.height : layout.height / 2);
        }
        return size;
    }

    DetilePicture picture(uint8_t *buffer) const
    {
        DetilePicture result;
        describe(result, buffer);
        return result;
    }

    size_t slot_bytes() const
    {
        DetilePicture unused;
        return std::max(copy_bytes(), describe(unused, nullptr));
    }
    bool source_moves() const { return use == Use::cold || use == Use::fetched; }
    size_t frames() const { return divide_up(cold_bytes, slot_bytes()); }
};

/// Converts one frame.
using Contender = std::function<void(uint8_t *to, uint8_t *from)>;
using Contenders = std::map<std::string, Contender>;

Pool &sources()
{
    static Pool pool;
    return pool;
}

/// Puts the photograph in every source frame: as a picture if it is to be tiled, and else tiled.
void fill_sources(const Job &job, bool as_picture)
{
    const test::Bytes tiled = Photograph::tiled(job.layout);
    uint8_t *first = sources().frame(0, job.slot_bytes());
    std::ranges::copy(tiled, first);
    if (as_picture) {
        const DetileLayout deep = test::complete("p010", job.layout.width, job.layout.height);
        const DetilePicture picture = job.picture(first);
        test::must([&](auto *log) {
            return detile_untile(&picture, Photograph::tiled(deep).data(), deep.frame_bytes, &deep,
                                 nullptr, log);
        });
    }
    for (size_t i = 1; i < job.frames(); i++)
        std::memcpy(sources().frame(i, job.slot_bytes()), first, job.slot_bytes());
}

/// `is_packed` says that the contender leaves a picture whose rows have no padding.
double time_pass(const Job &job, const Contender &contender, bool is_packed)
{
    static Pool destinations;
    const size_t slot = job.slot_bytes();
    const bool is_read = job.use == Use::read || job.use == Use::fetched;
    const bool source_moves = job.source_moves();
    const size_t frames = source_moves ? job.frames() : divide_up(job.frames(), hot_share);
    DetilePicture result = job.picture(destinations.frame(0, slot));
    if (is_packed)
        detile_picture_packed(&result, job.format, job.layout.width, job.layout.height,
                              result.data[0]);
    const auto run_from = [&](size_t first) {
        for (size_t i = first; i < frames; i++) {
            contender(destinations.frame(job.use == Use::cold ? i : 0, slot),
                      sources().frame(source_moves ? i : 0, slot));
            if (is_read)
                read_picture(result, job.layout.width, job.layout.height);
            benchmark::ClobberMemory();
        }
    };
    // Untimed, so that no contender pays for writing back what another left in the cache.
    run_from(frames / 2);
    return seconds_of(CLOCK_THREAD_CPUTIME_ID, [&] { run_from(0); }) / static_cast<double>(frames);
}

Contender copying(const Job &job)
{
    return [size = job.copy_bytes()](uint8_t *to, uint8_t *from) { std::memcpy(to, from, size); };
}

/// Whole cache lines, with ordinary vector stores, and no prefetching.
#ifdef __x86_64__
[[gnu::target_clones("avx2", "default")]]
#endif
void copy_rows(uint8_t *to, ptrdiff_t stride, const uint8_t *from, ptrdiff_t bytes, int rows)
{
    using Lanes = uint64_t __attribute__((vector_size(32), aligned(1), may_alias));
    for (int row = 0; row < rows; row++, to += stride, from += bytes) {
        for (ptrdiff_t x = 0; x < bytes; x += 64) {
            const auto *line = reinterpret_cast<const Lanes *>(from + x);
            const Lanes halves[] = {line[0], line[1]};
            *reinterpret_cast<Lanes *>(to + x) = halves[0];
            *reinterpret_cast<Lanes *>(to + x + 32) = halves[1];
            benchmark::ClobberMemory(); // Or the compiler would call memcpy.
        }
    }
}

/// The least that can be done to fill the same padded picture.
Contender plain_rows(const Job &job)
{
    DetilePicture packed{};
    detile_picture_packed(&packed, job.format, job.layout.width, job.layout.height, nullptr);
    return [=](uint8_t *to, uint8_t *from) {
        const DetilePicture picture = job.picture(to);
        for (int i = 0; i < 3 && packed.stride[i] != 0; i++) {
            const int rows = job.layout.height / (i == 0 ? 1 : 2);
            copy_rows(picture.data[i], picture.stride[i], from, packed.stride[i], rows);
            from += packed.stride[i] * rows;
        }
    };
}

Contender untiling(const Job &job, DetileOptions options = {.owns_padding = 1})
{
    return [=](uint8_t *to, uint8_t *from) {
        const DetilePicture picture = job.picture(to);
        if (detile_untile(&picture, from, job.copy_bytes(), &job.layout, &options, nullptr) < 0)
            std::abort();
    };
}

Contender tiling(const Job &job, DetileOptions options = {})
{
    return [=](uint8_t *to, uint8_t *from) {
        const DetilePicture picture = job.picture(from);
        if (detile_tile(to, job.copy_bytes(), &picture, &job.layout, &options, nullptr) < 0)
            std::abort();
    };
}

Contender libyuv_tiles(const Job &job)
{
    const int luma_tile_rows = job.layout.tiling->name == std::string_view("mm21") ? 32 : 16;
    return [=](uint8_t *to, uint8_t *from) {
        const DetilePicture picture = job.picture(to);
        const auto pitch = [&](int plane) { return static_cast<int>(picture.stride[plane]); };
        const auto stride = static_cast<int>(job.layout.stride);
        const int width = job.layout.width;
        const int height = job.layout.height;
        const uint8_t *chroma = from + job.layout.chroma_offset;
        libyuv::DetilePlane(from, stride, picture.data[0], pitch(0), width, height, luma_tile_rows);
        if (job.format == DETILE_FORMAT_NV12)
            libyuv::DetilePlane(chroma, stride, picture.data[1], pitch(1), width, height / 2, 16);
        else
            libyuv::DetileSplitUVPlane(chroma, stride, picture.data[1], pitch(1), picture.data[2],
                                       pitch(2), width, height / 2, 16);
    };
}

/// Null unless GStreamer has the tiling, and the job has the format that it gives exactly.
Contender gstreamer(const Job &job)
{
    const bool deep = job.layout.tiling->depth > 8;
    for (const auto &[ours, theirs] : test::gstreamer_tilings) {
        if (job.layout.tiling->name != std::string_view(ours) ||
            job.format != (deep ? DETILE_FORMAT_P010LE : DETILE_FORMAT_NV12))
            continue;
        const auto converter = std::make_shared<test::GstreamerConverter>(
            test::gstreamer_video(theirs, job.layout.width, job.layout.height),
            test::gstreamer_video(deep ? "P010_10LE" : "NV12", job.layout.width,
                                  job.layout.height));
        return [=](uint8_t *to, uint8_t *from) { converter->convert(to, from); };
    }
    return nullptr;
}

Contenders writers(const Job &job)
{
    return {{"detile", tiling(job)}};
}

/// detile as it chooses, and the peers that have the tiling.
Contenders readers(const Job &job)
{
    Contenders contenders{{"detile", untiling(job)}};
    if (job.layout.width == 720)
        contenders["rows"] = plain_rows(job);
    if (job.use == Use::cold)
        contenders["streaming"] = untiling(job, streaming);
    if (job.layout.tiling->name == std::string_view("hm12") ||
        job.layout.tiling->name == std::string_view("mm21"))
        contenders["libyuv"] = libyuv_tiles(job);
    if (Contender peer = job.layout.width == 1920 ? gstreamer(job) : nullptr)
        contenders["gstreamer"] = peer;
    return contenders;
}

/// detile as it chooses, with each kind of store, and with no padding to write in.
Contenders variants(const Job &job)
{
    return {{"detile", untiling(job)},
            {"cached", untiling(job, {.stores = DETILE_STORES_CACHED, .owns_padding = 1})},
            {"streaming", untiling(job, streaming)},
            {"exact_rows", untiling(job, {})}};
}

Contenders levels(const Job &job)
{
    Contenders contenders{{"detile", untiling(job)}};
    for (const DetileCpu level : test::cpu_levels())
        contenders[detile_cpu_name(level)] = untiling(job, {.max_cpu = level, .owns_padding = 1});
    return contenders;
}

void add_job(const char *measure, const Job &job, Contenders (*contenders_of)(const Job &))
{
    add(measure, job.layout, job.format, [=] {
        fill_sources(job, contenders_of == writers);
        Contest contest{[=] { return time_pass(job, copying(job), true); }};
        contest.rounds *= job.source_moves() ? 1 : hot_share;
        for (const auto &entry : contenders_of(job))
            contest.contenders[entry.first] = [job, entry] {
                return time_pass(job, entry.second, entry.first == "gstreamer");
            };
        return contest;
    });
}

void add_reading(const DetileLayout &layout, DetileFormat format)
{
    add_job("cold", {layout, format}, readers);
    add_job("hot", {layout, format, Use::hot}, readers);
    add_job("read", {layout, format, Use::read}, readers);
    add_job("levels", {layout, format}, levels);
    add_job("stores-cold", {layout, format}, variants);
    add_job("stores-read", {layout, format, Use::read}, variants);
    add_job("stores-fetched", {layout, format, Use::fetched}, variants);
}

} // namespace

void add_frames()
{
    for (const std::string &name : test::tiling_names()) {
        for (const auto &[width, height] : sizes) {
            const DetileLayout layout = test::complete(name, width, height);
            for (const DetileFormat format : test::output_formats(layout.tiling->depth)) {
                add_reading(layout, format);
                add_job("tile", {layout, format}, writers);
            }
        }
    }
}

} // namespace detile::bench
