// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/detect/hypothesis.hpp"

#include "base/bytes.hpp"

namespace detile::detect {
namespace {

constexpr int bytes_per_sample(DetileFormat format)
{
    return format == DETILE_FORMAT_YUV420P || format == DETILE_FORMAT_NV12 ? 1 : 2;
}

Hypothesis linear_hypothesis(DetileFormat format, int width, int height, int multiple)
{
    const int64_t samples = round_up(width, multiple);
    const int64_t rows = round_up(height, multiple);
    DetileLayout layout{nullptr, width, height};
    layout.stride = samples * bytes_per_sample(format);
    layout.buffer_height = rows;
    layout.chroma_offset = layout.stride * rows;
    layout.frame_bytes =
        layout.chroma_offset + round_up(samples, 2) * divide_up(rows, 2) * bytes_per_sample(format);
    return {layout, multiple == 1 ? "tight" : "padded to macroblocks", format};
}

template <DetileFormat format, int step>
void narrow_row(uint8_t *to, const uint8_t *from, int count)
{
    for (ptrdiff_t x = 0; x < count; x++) {
        if constexpr (bytes_per_sample(format) == 1) {
            to[x] = from[x * step];
        } else {
            // Masked, not clipped: data of another format must look like noise, not like white.
            const unsigned word = load<uint16_t>(from + 2 * x * step);
            to[x] = narrow_sample(format == DETILE_FORMAT_P010LE ? word >> 6 : word & 1023);
        }
    }
}

template <DetileFormat format>
void decode_linear(const DetilePicture &to, const DetileLayout &layout, Bytes frame, Rows rows)
{
    constexpr int size = bytes_per_sample(format);
    constexpr int step = format == DETILE_FORMAT_NV12 || format == DETILE_FORMAT_P010LE ? 2 : 1;
    for (int y = rows.begin; y < rows.end; y++)
        narrow_row<format, 1>(to.data[0] + y * to.stride[0], frame.data() + y * layout.stride,
                              layout.width);

    const int64_t pitch = divide_up(layout.stride / size, 2) * size * step;
    const int64_t to_cr = step == 2 ? size : (layout.frame_bytes - layout.chroma_offset) / 2;
    for (int y = rows.chroma().begin; y < rows.chroma().end; y++) {
        const uint8_t *cb = frame.data() + layout.chroma_offset + y * pitch;
        narrow_row<format, step>(to.data[1] + y * to.stride[1], cb, (layout.width + 1) / 2);
        narrow_row<format, step>(to.data[2] + y * to.stride[2], cb + to_cr, (layout.width + 1) / 2);
    }
}

} // namespace

bool Hypothesis::has_buffer_of(const Hypothesis &other) const
{
    return layout.tiling == other.layout.tiling && linear == other.linear &&
           std::ranges::all_of(geometry_fields, [&](const GeometryField &field) {
               return layout.*field.member == other.layout.*field.member;
           });
}

std::vector<Hypothesis> tiled_hypotheses(std::span<const Candidate> candidates)
{
    std::vector<Hypothesis> all;
    for (const Candidate &candidate : candidates)
        all.push_back({candidate.layout, candidate.rule->producer, std::nullopt});
    return all;
}

void add_linear_hypotheses(std::vector<Hypothesis> &all, const DetileLayout &request)
{
    for (const DetileFormat format : {DETILE_FORMAT_NV12, DETILE_FORMAT_YUV420P,
                                      DETILE_FORMAT_P010LE, DETILE_FORMAT_YUV420P10LE}) {
        for (const int multiple : {1, 16}) {
            const Hypothesis linear =
                linear_hypothesis(format, request.width, request.height, multiple);
            const bool is_allowed = std::ranges::all_of(geometry_fields, [&](GeometryField field) {
                const int64_t given = request.*field.member;
                return given == 0 || given == linear.layout.*field.member;
            });
            const bool pads_nothing = request.width % 16 == 0 && request.height % 16 == 0;
            if (is_allowed && (multiple == 1 || !pads_nothing))
                all.push_back(linear);
        }
    }
}

void decode(const DetilePicture &to, const Hypothesis &hypothesis, Bytes frame, Rows rows)
{
    const DetileLayout &layout = hypothesis.layout;
    if (!hypothesis.linear) {
        const DetileOptions slice{rows.begin, rows.end - rows.begin, DETILE_CPU_AUTO,
                                  DETILE_STORES_CACHED};
        if (detile_untile(&to, frame.data(), frame.size(), &layout, &slice, nullptr) < 0)
            throw Error(DETILE_ERROR_INTERNAL, "cannot untile a frame of ", layout.tiling->name);
        return;
    }
    switch (*hypothesis.linear) {
    case DETILE_FORMAT_YUV420P:
        return decode_linear<DETILE_FORMAT_YUV420P>(to, layout, frame, rows);
    case DETILE_FORMAT_NV12:
        return decode_linear<DETILE_FORMAT_NV12>(to, layout, frame, rows);
    case DETILE_FORMAT_YUV420P10LE:
        return decode_linear<DETILE_FORMAT_YUV420P10LE>(to, layout, frame, rows);
    default:
        return decode_linear<DETILE_FORMAT_P010LE>(to, layout, frame, rows);
    }
}

void Canvas::draw(const Hypothesis &hypothesis, Bytes frame, std::span<const Rows> bands)
{
    width_ = hypothesis.layout.width;
    height_ = hypothesis.layout.height;
    used_ = detile_picture_packed(nullptr, DETILE_FORMAT_YUV420P, width_, height_, nullptr);
    memory_.resize(std::max(memory_.size(), used_));
    detile_picture_packed(&picture_, DETILE_FORMAT_YUV420P, width_, height_, memory_.data());
    for (const Rows band : bands)
        decode(picture_, hypothesis, frame, band);
}

uint64_t Canvas::digest() const
{
    uint64_t hash = 0;
    const auto mix = [&](uint64_t word) { hash = std::rotl(hash ^ word, 29) * 0x9e3779b97f4a7c15; };
    size_t at = 0;
    for (; at + 8 <= used_; at += 8)
        mix(load<uint64_t>(&memory_[at]));
    for (; at < used_; at++)
        mix(memory_[at]);
    return hash;
}

} // namespace detile::detect
