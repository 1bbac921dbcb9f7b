// SPDX-License-Identifier: BSD-2-Clause
// Any layout that the library accepts must keep both directions inside frame_bytes.
#include "tests/support/guarded_buffer.hpp"
#include "tests/support/pictures.hpp"

#include <fuzzer/FuzzedDataProvider.h>

using namespace detile::test;

namespace {

constexpr int64_t most_bytes = 1 << 20;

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

void convert_both_ways(const DetileLayout &layout, DetileOptions options, Guard guard)
{
    static const GuardedBuffer buffer(most_bytes);
    const auto frame = buffer.place(static_cast<size_t>(layout.frame_bytes), guard);
    const DetileFormat format = detile_format_for_depth(layout.tiling->depth);
    fill_randomly(frame.first(std::min<size_t>(frame.size(), 4096)));

    const Bytes picture = untiled(frame, layout, format);
    if (untiled(tiled(picture, layout, format), layout, format, {.max_cpu = options.max_cpu}) !=
        picture)
        std::abort();
    const PackedPicture slice(DETILE_FORMAT_NV12, layout.width, layout.height);
    detile_untile(&slice.picture, frame.data(), frame.size(), &layout, &options, nullptr);
    detile_tile(frame.data(), frame.size(), &slice.picture, &layout, &options, nullptr);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    FuzzedDataProvider data(bytes, size);
    const auto side = [&] {
        return data.ConsumeBool() ? data.ConsumeIntegral<int>()
                                  : data.ConsumeIntegralInRange(0, 600);
    };
    DetileLayout layout{detile_tiling_at(data.ConsumeIntegralInRange(0, 17)), side(), side()};
    for (int64_t *field : {&layout.stride, &layout.buffer_height, &layout.column_height,
                           &layout.chroma_offset, &layout.frame_bytes})
        *field = field_value(data);
    const DetileOptions options{side(), side(),
                                static_cast<DetileCpu>(data.ConsumeIntegralInRange(0, 6))};
    const Guard guard = data.ConsumeBool() ? Guard::start : Guard::end;
    const int64_t carrier = field_value(data);
    const std::string text = data.ConsumeRemainingBytesAsString();

    LogRecorder log;
    detile_layout_parse(&layout, text.data(), text.size(), log.get());
    detile_layout_check(&layout, carrier, log.get());
    if (detile_layout_complete(&layout, log.get()) == DETILE_OK && layout.frame_bytes <= most_bytes)
        convert_both_ways(layout, options, guard);
    return 0;
}
