// SPDX-License-Identifier: BSD-2-Clause
// What the libraries add to a conversion: mapping hardware frames, slice threads, watching an
// input for lost bytes, and reading it for a player. The reference is the same work without that.
#include "base/bytes.hpp"
#include "bench/photograph.hpp"
#include "bench/rounds.hpp"
#include "tests/support/drm_av_frames.hpp"

#include <detile/av.h>

#include <drm_fourcc.h>
#include <fcntl.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>

#include <system_error>

namespace detile::bench {
namespace {

constexpr DetileFormat format = DETILE_FORMAT_YUV420P;
/// These ratios are near 1, so they take many short rounds.
constexpr int rounds = 21;
constexpr int64_t pass_bytes = int64_t{96} << 20;

using Filter = std::unique_ptr<DetileAvFilter, av::Release<detile_av_filter_close>>;
using Mapping = std::unique_ptr<DetileMapping, av::Free<detile_drm_unmap>>;

void must_succeed(int64_t result, const char *action)
{
    if (result < 0)
        throw std::system_error(errno, std::generic_category(), action);
}

Pass pass_of(clockid_t clock, int frames, const std::function<void(int)> &convert)
{
    return [=] {
        const double seconds = seconds_of(clock, [&] {
            for (int i = 0; i < frames; i++)
                convert(i);
        });
        return seconds / frames;
    };
}

/// A picture like those that FFmpeg allocates.
class Target {
public:
    explicit Target(const DetileLayout &layout)
    {
        frame_->format = detile_av_pix_fmt(format);
        frame_->width = round_up(layout.width, 128);
        frame_->height = layout.height + 1;
        av::check(av_frame_get_buffer(frame_.get(), 64), "cannot allocate a picture");
        picture = detile_av_picture(frame_.get(), format);
        for (uint8_t *&plane : picture.data)
            plane += -reinterpret_cast<uintptr_t>(plane) % 64;
    }

    static constexpr DetileOptions options{.owns_padding = 1};
    DetilePicture picture{};

private:
    av::Frame frame_ = av::make_frame();
};

/// Buffers that each hold `bytes`: the dma-bufs of the V4L2 node that DETILE_BENCH_NODE names, or
/// else memfds.
class Buffers {
public:
    Buffers(const test::Bytes &bytes, unsigned count)
    {
        if (const char *node = std::getenv("DETILE_BENCH_NODE")) {
            export_from(node, bytes, count);
            return;
        }
        while (fds.size() < count)
            fds.push_back(dup(test::MemoryObject(bytes).with(0).fd));
    }
    Buffers(const Buffers &) = delete;
    Buffers &operator=(const Buffers &) = delete;
    ~Buffers() { std::ranges::for_each(fds, close); }

    std::vector<int> fds;

private:
    void export_from(const char *path, const test::Bytes &bytes, unsigned count)
    {
        const int node = open(path, O_RDWR | O_CLOEXEC);
        must_succeed(node, path);
        v4l2_create_buffers request{0, count, V4L2_MEMORY_MMAP, {V4L2_BUF_TYPE_VIDEO_CAPTURE}};
        must_succeed(ioctl(node, VIDIOC_G_FMT, &request.format), "VIDIOC_G_FMT");
        request.format.fmt.pix.sizeimage =
            std::max(request.format.fmt.pix.sizeimage, static_cast<uint32_t>(bytes.size()));
        must_succeed(ioctl(node, VIDIOC_CREATE_BUFS, &request), "VIDIOC_CREATE_BUFS");
        for (unsigned i = 0; i < request.count; i++) {
            v4l2_exportbuffer buffer{V4L2_BUF_TYPE_VIDEO_CAPTURE, request.index + i, 0, O_RDWR};
            must_succeed(ioctl(node, VIDIOC_EXPBUF, &buffer), "VIDIOC_EXPBUF");
            fds.push_back(buffer.fd);
            void *memory = mmap(nullptr, bytes.size(), PROT_WRITE, MAP_SHARED, buffer.fd, 0);
            must_succeed(memory == MAP_FAILED ? -1 : 0,
                         "mmap"); // NOLINT(performance-no-int-to-ptr)
            std::memcpy(memory, bytes.data(), bytes.size());
            munmap(memory, bytes.size());
        }
        close(node);
    }
};

Mapping mapping_of(const DetileDrmFrame &frame)
{
    DetileMapping *mapping = nullptr;
    test::must([&](auto *log) { return detile_drm_map(&mapping, &frame, log); });
    return Mapping(mapping);
}

Filter open_filter(const DetileLayout &layout, int threads)
{
    DetileAvConfig config;
    detile_av_config_init(&config);
    config.layout = layout;
    config.format = detile_av_pix_fmt(format);
    config.threads = threads;
    DetileAvFilter *filter = nullptr;
    av::check_logged(detile_av_filter_open(&filter, &config));
    return Filter(filter);
}

av::Frame filtered(const Filter &filter, const AVFrame &input)
{
    av::Frame output = av::make_frame();
    av::check_logged(detile_av_filter_send(filter.get(), &input));
    av::check_logged(detile_av_filter_receive(filter.get(), output.get()));
    return output;
}

/// The filter on a decoder's pool, and mapping for each frame, against frames that are mapped.
Contest pool_contest(const DetileLayout &layout, uint64_t modifier)
{
    constexpr int pool_frames = 16;
    struct State {
        explicit State(const DetileLayout &layout)
            : buffers(Photograph::tiled(layout), pool_frames), target(layout)
        {
        }
        Buffers buffers;
        Target target;
        std::vector<DetileDrmFrame> frames;
        std::vector<Mapping> mappings;
        Filter filter = open_filter({}, 1);
    };
    const auto state = std::make_shared<State>(layout);
    for (const int fd : state->buffers.fds) {
        state->frames.push_back(test::drm_frame(layout, DRM_FORMAT_NV12, {fd, 0, modifier}));
        state->mappings.push_back(mapping_of(state->frames.back()));
    }
    const auto untile = [state](const Mapping &from) {
        test::must([&](auto *log) {
            return detile_drm_untile(&state->target.picture, from.get(), &Target::options, log);
        });
    };
    const auto pass = [&](const std::function<void(int)> &convert) {
        const Pass once =
            pass_of(CLOCK_THREAD_CPUTIME_ID, static_cast<int>(state->frames.size()), convert);
        return [=] {
            once(); // Another contender has had the cache.
            return once();
        };
    };
    return {pass([=](int i) { untile(state->mappings[i]); }),
            {{"detile",
              pass([=](int i) { filtered(state->filter, *test::av_frame_of(state->frames[i])); })},
             {"mapped_afresh", pass([=](int i) { untile(mapping_of(state->frames[i])); })}},
            rounds / 3};
}

/// A file in the page cache whose pan can be read round and round.
class Clip {
public:
    explicit Clip(const DetileLayout &layout)
        : frames(static_cast<int>(divide_up(pass_bytes, layout.frame_bytes))),
          bytes_(frames * layout.frame_bytes)
    {
        for (int i = 0; i < frames; i++) {
            const test::Bytes frame = Photograph::tiled(layout, i, frames);
            must_succeed(write(file_.with(0).fd, frame.data(), frame.size()), "write");
        }
    }

    int64_t read(uint8_t *to, size_t size, int64_t position) const
    {
        const int64_t got = pread(file_.with(0).fd, to, size, position % bytes_);
        must_succeed(got, "pread");
        return got;
    }

    std::string path() const { return concat("/proc/self/fd/", file_.with(0).fd); }

    const int frames;

private:
    int64_t bytes_;
    test::MemoryObject file_{{}};
};

/// Reading a frame, untiling it and reading the picture: with threads, against without.
Contest thread_contest(const DetileLayout &layout)
{
    const auto clip = std::make_shared<Clip>(layout);
    const auto pass = [&](int threads) {
        const std::shared_ptr filter = std::make_shared<Filter>(open_filter(layout, threads));
        const std::shared_ptr<AVFrame> carrier = av::make_frame();
        carrier->format = AV_PIX_FMT_GRAY8;
        carrier->width = static_cast<int>(layout.stride);
        carrier->height = static_cast<int>(divide_up(layout.frame_bytes, layout.stride));
        av::check(av_frame_get_buffer(carrier.get(), 1), "cannot allocate a carrier");
        return pass_of(CLOCK_MONOTONIC, clip->frames, [=](int i) {
            clip->read(carrier->data[0], layout.frame_bytes, i * layout.frame_bytes);
            read_picture(detile_av_picture(filtered(*filter, *carrier).get(), format), layout.width,
                         layout.height);
        });
    };
    return {pass(1), {{"detile", pass(0)}}, rounds};
}

/// Reading and untiling through a DetileReader, against the same with plain reads.
Contest watch_contest(const DetileLayout &layout)
{
    struct Source {
        std::shared_ptr<Clip> clip;
        int64_t position = 0;
        std::unique_ptr<DetileReader, av::Free<detile_reader_close>> reader;
    };
    const auto clip = std::make_shared<Clip>(layout);
    const auto target = std::make_shared<Target>(layout);
    const std::shared_ptr<uint8_t> frame(
        static_cast<uint8_t *>(av::allocated(av_malloc(layout.frame_bytes))), av_free);
    const auto pass = [&](const std::function<void(int)> &read) {
        return pass_of(CLOCK_THREAD_CPUTIME_ID, clip->frames, [=](int i) {
            read(i);
            test::must([&](auto *log) {
                return detile_untile(&target->picture, frame.get(), layout.frame_bytes, &layout,
                                     &Target::options, log);
            });
        });
    };
    const auto through_reader = [&](const DetileReaderOptions &options) {
        const auto source = std::make_shared<Source>();
        source->clip = clip;
        const DetileInput input{[](void *opaque, uint8_t *to, size_t size) {
                                    auto &from = *static_cast<Source *>(opaque);
                                    const int64_t got = from.clip->read(to, size, from.position);
                                    from.position += got;
                                    return got;
                                },
                                nullptr, source.get(), -1};
        DetileReader *reader = nullptr;
        av::check_logged(detile_reader_open_with(&reader, &layout, &input, &options, nullptr));
        source->reader.reset(reader);
        return pass([=](int /*index*/) {
            av::check_logged(
                detile_reader_read(source->reader.get(), frame.get(), layout.frame_bytes, nullptr));
        });
    };
    return {
        pass([=](int i) { clip->read(frame.get(), layout.frame_bytes, i * layout.frame_bytes); }),
        {{"detile", through_reader({})}, {"resync", through_reader({.resync = 1})}},
        rounds};
}

/// A player's reading of a dump, against read() alone.
Contest input_contest(const DetileLayout &layout)
{
    const auto clip = std::make_shared<Clip>(layout);
    const std::shared_ptr<uint8_t> frame(
        static_cast<uint8_t *>(av::allocated(av_malloc(layout.frame_bytes))), av_free);
    DetileAvInputConfig config;
    detile_av_input_config_init(&config);
    config.tiled.layout = layout;
    config.tiled.threads = 1; // The time of other threads would not be counted.
    DetileAvInput *opened = nullptr;
    av::check_logged(detile_av_input_open(&opened, clip->path().c_str(), &config));
    const std::shared_ptr<DetileAvInput> input(opened, av::Release<detile_av_input_close>());
    const std::shared_ptr<AVPacket> packet = av::make_packet();
    const auto play = [=](int i) {
        if (i == 0)
            av::check_logged(detile_av_input_seek(input.get(), 0));
        av::check_logged(detile_av_input_read(input.get(), packet.get()));
    };
    const auto read = [=](int i) {
        clip->read(frame.get(), layout.frame_bytes, i * layout.frame_bytes);
    };
    return {pass_of(CLOCK_THREAD_CPUTIME_ID, clip->frames, read),
            {{"detile", pass_of(CLOCK_THREAD_CPUTIME_ID, clip->frames, play)}},
            rounds};
}

} // namespace

void add_paths()
{
    for (const auto &[width, height] : sizes) {
        const DetileLayout sand = test::complete("nv12_col128", width, height);
        const DetileLayout tiles = test::complete("nv12_32l32", width, height);
        add("pool", sand, format, [=] {
            return pool_contest(sand,
                                DRM_FORMAT_MOD_BROADCOM_SAND128_COL_HEIGHT(sand.column_height));
        });
        add("pool", tiles, format,
            [=] { return pool_contest(tiles, DRM_FORMAT_MOD_ALLWINNER_TILED); });
        const DetileLayout hm12 = test::complete("hm12", width, height);
        add("input", hm12, format, [=] { return input_contest(hm12); });
        for (const DetileLayout &layout : {hm12, sand}) {
            add("threads", layout, format, [=] { return thread_contest(layout); });
            add("watch", layout, format, [=] { return watch_contest(layout); });
        }
    }
}

} // namespace detile::bench
