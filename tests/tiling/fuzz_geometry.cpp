// SPDX-License-Identifier: BSD-2-Clause
// Any layout that the library accepts must keep both directions inside frame_bytes.
#include "tests/support/guarded_buffer.hpp"
#include "tests/support/pictures.hpp"
#include "tiling/layout/geometry.hpp"

#include <fuzzer/FuzzedDataProvider.h>

using namespace detile::test;

namespace {

constexpr int64_t most_bytes = 1 << 20;
constexpr int most_slack = 256;
/// A picture in words of a frame in bytes, and the slack of every row.
constexpr int64_t most_plane_bytes = 2 * most_bytes + most_slack * DETILE_MAX_SIZE;

int64_t field_value(FuzzedDataProvider &data)
{
    switch (data.ConsumeIntegralInRange(0, 4)) {
    case 1:
        return data.ConsumeIntegral<int64_t>();
    case 2:
        return data.ConsumeIntegral<uint16_t>();
    case 3:
        return data.ConsumeIntegral<uint8_t>() * (int64_t{1} << data.ConsumeIntegralInRange(0, 24));
    default:
        return 0;
    }
}

/// A picture whose every plane ends at a protected page, `slack` bytes after its last row.
DetilePicture guarded_picture(DetileFormat format, const DetileLayout &layout, int slack)
{
    static const GuardedBuffer planes[] = {GuardedBuffer(most_plane_bytes),
                                           GuardedBuffer(most_plane_bytes),
                                           GuardedBuffer(most_plane_bytes)};
    DetilePicture picture{};
    detile_picture_packed(&picture, format, layout.width, layout.height, nullptr);
    for (int i = 0; i < 3 && picture.stride[i] != 0; i++) {
        picture.stride[i] += slack;
        const int rows = i == 0 ? layout.height : (layout.height + 1) / 2;
        picture.data[i] = planes[i].place(picture.stride[i] * rows, Guard::end).data();
    }
    return picture;
}

/// Whatever the options, the rows of the slice are the same.
void check_slice(const DetilePicture &slice, const DetilePicture &whole, const DetileLayout &layout,
                 const DetileOptions &options)
{
    const int end = options.row_count ? options.first_row + options.row_count : layout.height;
    for (int i = 0; i < 3 && whole.stride[i] != 0; i++) {
        const int half = i > 0;
        for (int row = (options.first_row + half) >> half; row < (end + half) >> half; row++) {
            if (std::memcmp(slice.data[i] + row * slice.stride[i],
                            whole.data[i] + row * whole.stride[i], whole.stride[i]) != 0)
                std::abort();
        }
    }
}

struct Trial {
    DetileOptions options;
    Guard guard;
    size_t format;
    int slack;
};

void convert_both_ways(const DetileLayout &layout, const Trial &trial)
{
    static const GuardedBuffer buffer(most_bytes);
    static const Bytes noise = random_bytes(most_bytes);
    const auto frame = buffer.place(static_cast<size_t>(layout.frame_bytes), trial.guard);
    std::copy_n(noise.begin(), frame.size(), frame.begin());

    const auto formats = output_formats(layout.tiling->depth);
    const DetileFormat format = formats[trial.format % formats.size()];
    const PackedPicture whole(format, layout.width, layout.height, untiled(frame, layout, format));
    const bool is_exact = layout.tiling->depth == 8 || format >= DETILE_FORMAT_YUV420P10LE;
    if (is_exact && untiled(tiled(whole.bytes, layout, format), layout, format,
                            {.max_cpu = trial.options.max_cpu}) != whole.bytes)
        std::abort();

    const DetilePicture slice = guarded_picture(format, layout, trial.slack);
    if (detile_untile(&slice, frame.data(), frame.size(), &layout, &trial.options, nullptr) == 0)
        check_slice(slice, whole.picture, layout, trial.options);
    const DetilePicture any = guarded_picture(all_formats[trial.format], layout, trial.slack);
    detile_tile(frame.data(), frame.size(), &any, &layout, &trial.options, nullptr);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    FuzzedDataProvider data(bytes, size);
    const auto side = [&] {
        return data.ConsumeBool() ? data.ConsumeIntegral<int>()
                                  : data.ConsumeIntegralInRange(0, 600);
    };
    // One past the table's end is no tiling.
    const auto row = data.ConsumeIntegralInRange<size_t>(0, detile::tilings().size());
    DetileLayout layout{detile_tiling_at(row), side(), side()};
    for (int64_t *field : {&layout.stride, &layout.buffer_height, &layout.column_height,
                           &layout.chroma_offset, &layout.frame_bytes})
        *field = field_value(data);
    const auto rows = [&] { return data.ConsumeBool() ? side() : 0; };
    const Trial trial{{rows(), rows(), static_cast<DetileCpu>(data.ConsumeIntegralInRange(0, 6)),
                       static_cast<DetileStores>(data.ConsumeIntegralInRange(0, 2)),
                       data.ConsumeBool()},
                      data.ConsumeBool() ? Guard::start : Guard::end,
                      data.ConsumeIntegralInRange<size_t>(0, 3),
                      data.ConsumeIntegralInRange(0, most_slack)};
    const size_t guess = data.ConsumeIntegral<uint8_t>();
    const int64_t cut = data.ConsumeBool() ? data.ConsumeIntegral<uint16_t>() : 0;
    const int64_t carrier = field_value(data);
    const std::string text = data.ConsumeRemainingBytesAsString();

    LogRecorder log;
    detile_layout_parse(&layout, text.data(), text.size(), log.get());
    detile_layout_check(&layout, carrier, log.get());
    const DetileLayout asked = layout;
    if (detile_layout_complete(&layout, log.get()) != DETILE_OK)
        return 0;
    if (const auto rare = detile::rare_candidates(asked, detile::Log());
        guess >= 128 && !rare.empty())
        layout = rare[guess % rare.size()].layout;
    layout.frame_bytes -= cut;
    if (detile_layout_complete(&layout, log.get()) == DETILE_OK && layout.frame_bytes <= most_bytes)
        convert_both_ways(layout, trial);
    return 0;
}
