// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/layout/table.hpp"

#include "base/error.hpp"

namespace detile {
namespace {

using Trailer = Rule::Trailer;

// The rules were read from the Linux and Raspberry Pi drivers; completion.cpp applies them.
constexpr Rule tight{"tight", "tight"};
constexpr Rule only_tight[] = {tight};
constexpr Rule conexant[] = {
    {.name = "cx2341x", .producer = "cx2341x cards", .height_multiple = 32, .fixed_stride = 720},
    tight};
constexpr Rule hevc_dec{"hevc_dec", "hevc_dec", 1, 8};
constexpr Rule sand_shared[] = {{"rpivid", "rpivid", 1, 16}, hevc_dec};
constexpr Rule sand_planes[] = {hevc_dec, {"hevc_dec_16", "hevc_dec, coded to 16 rows", 1, 16}};
constexpr Rule hantro[] = {
    tight,
    {"hantro_8x32", "Hantro 8x32", 8, 32},
    {"hantro_16x16", "Hantro 16x16", 16, 16},
    {"hantro_32x32", "Hantro 32x32", 32, 32},
    {"hantro_8x32_hevc", "Hantro 8x32, HEVC", 8, 32, 1, 0, 1, Trailer::hevc_vectors},
    {"hantro_16x16_hevc", "Hantro 16x16, HEVC", 16, 16, 1, 0, 1, Trailer::hevc_vectors},
    {"hantro_32x32_hevc", "Hantro 32x32, HEVC", 32, 32, 1, 0, 1, Trailer::hevc_vectors},
};
constexpr Rule hantro_rare[] = {
    {"hantro_8x32_vp9", "Hantro 8x32, VP9", 8, 32, 1, 0, 1, Trailer::vp9_vectors},
    {"hantro_32x32_vp9", "Hantro 32x32, VP9", 32, 32, 1, 0, 1, Trailer::vp9_vectors},
    {"hantro_16x16_av1", "Hantro 16x16, AV1", 16, 16, 1, 0, 1, Trailer::av1_vectors},
};
constexpr Rule cedrus[] = {
    {.name = "cedrus_10bit", .producer = "Cedrus, 10-bit HEVC", .trailer = Trailer::low_bits}};
constexpr Rule mfc5[] = {
    {.name = "mfc5", .producer = "Samsung MFC 5", .plane_multiple = 8192, .has_margins = true}};
// A plane's rows go to 32 if it has less than 2 MiB, and else to 16: luma, then chroma too.
constexpr Rule mfc6[] = {
    {"mfc6", "Samsung MFC 6", 1, 32, 1, 0, 1, Trailer::none, 32},
    {"mfc6_large", "Samsung MFC 6, large pictures", 1, 1, 1, 0, 1, Trailer::none, 32},
    {"mfc6_larger", "Samsung MFC 6, large pictures", 1, 1, 1, 0, 1, Trailer::none, 16}};
constexpr Rule samsung[] = {
    tight, {.name = "samsung", .producer = "Samsung and Qualcomm", .plane_multiple = 8192}};
constexpr Rule mediatek{"mediatek", "MediaTek", 64, 64};
constexpr Rule mediatek10[] = {tight, mediatek};
constexpr Rule mediatek8[] = {
    tight,
    mediatek,
    {.name = "gstreamer", .producer = "GStreamer 1.22", .trailer = Trailer::double_luma}};
constexpr Rule amphion[] = {tight,
                            {.name = "amphion", .producer = "Amphion", .stride_multiple = 256}};
constexpr Rule amphion_rare[] = {{.name = "amphion_interlaced",
                                  .producer = "Amphion, interlaced",
                                  .height_multiple = 256,
                                  .stride_multiple = 256,
                                  .chroma_height_multiple = 256}};
constexpr Rule plain[] = {tight, {"macroblocks", "padded to macroblocks", 16, 16}};
constexpr Rule android[] = {
    {.name = "android_2", .producer = "Android, two buffers", .android_buffers = 1},
    {.name = "android_3", .producer = "Android, three buffers", .android_buffers = 2}};
constexpr Rule nvidia[] = {{.name = "gobs_16", .producer = "NVIDIA, 16 GOBs", .block_rows = 128},
                           {.name = "gobs_2", .producer = "NVIDIA, 2 GOBs", .block_rows = 16},
                           {.name = "gobs_1", .producer = "NVIDIA, 1 GOB", .block_rows = 8},
                           {.name = "gobs_4", .producer = "NVIDIA, 4 GOBs", .block_rows = 32},
                           {.name = "gobs_8", .producer = "NVIDIA, 8 GOBs", .block_rows = 64},
                           {.name = "gobs_32", .producer = "NVIDIA, 32 GOBs", .block_rows = 256}};
constexpr Rule pages[] = {
    {.name = "pages_4k", .producer = "a frame in pages of 4 KiB", .frame_multiple = 4096},
    {.name = "pages_16k", .producer = "a frame in pages of 16 KiB", .frame_multiple = 16384},
    {.name = "planes_4k", .producer = "each plane in pages of 4 KiB", .plane_multiple = 4096},
    {.name = "planes_16k", .producer = "each plane in pages of 16 KiB", .plane_multiple = 16384},
};

/// Empty, but with four bytes for a program that reads them without looking.
constexpr char no_fourcc[5] = {};

using enum Arrangement;
using enum Packing;

constexpr Tiling block_linear(int log2_gobs)
{
    const int height = 8 << log2_gobs;
    return {{"nv12_block_linear", no_fourcc, "", "stacks of 64x8 groups: NVIDIA Jetson", 8},
            gob,
            rows,
            height,
            height,
            nvidia,
            0x0300000000000010 + static_cast<uint64_t>(log2_gobs)};
}

// An alias in capitals is a second fourcc, and matches only so.
// clang-format off
constexpr Tiling table[] = {
    {{"hm12", "HM12", "nv12_16l16", "16x16 tiles: Hauppauge PVR and other cx2341x cards", 8},
     tile16, rows, 16, 16, conexant},
    {{"m420", "M420", "", "two luma rows, then a chroma row: Microsoft LifeCam", 8},
     tile64, interleaved, 2, 1, only_tight},
    {{"nv12_col128", "NC12", "sand8", "128-byte columns: Raspberry Pi", 8},
     tile64, shared_columns, 2, 1, sand_shared},
    {{"nv12_10_col128", "NC30", "sand30", "128-byte columns: Raspberry Pi", 10},
     sand30, shared_columns, 2, 1, sand_shared},
    {{"nv12mt_col128", "Nc12", "", "128-byte columns, two planes: Raspberry Pi", 8},
     tile64, plane_columns, 2, 1, sand_planes},
    {{"nv12mt_10_col128", "Nc30", "", "128-byte columns, two planes: Raspberry Pi", 10},
     sand30, plane_columns, 2, 1, sand_planes},
    {{"nv12_4l4", "VT12", "", "4x4 tiles: Hantro", 8},
     tile4, rows, 4, 4, hantro, 0x0600000000000001, hantro_rare},
    {{"nv15_4l4", "VT15", "nv12_10le40_4l4", "4x4 tiles, packed samples: Hantro", 10},
     le10, rows, 4, 4, hantro, 0x0600000000000001, hantro_rare},
    {{"p010_4l4", "T010", "", "4x4 tiles, 16-bit samples: Hantro", 10},
     p010_4x4, rows, 4, 4, hantro, 0x0600000000000001, hantro_rare},
    {{"nv12_32l32", "ST12", "sunxi_tiled_nv12", "32x32 tiles: Allwinner", 8},
     tile32, rows, 32, 32, only_tight, 0x0900000000000001, cedrus},
    {{"nv12mt", "TM12", "nv12_64z32", "64x32 tiles in Z order: Samsung, Qualcomm", 8},
     tile64, z_order, 32, 32, samsung, 0x0400000000000001, mfc5, 128},
    {{"nv12mt_16x16", "VM12", "", "16x16 tiles, chroma 16x8: Samsung", 8},
     tile16, rows, 16, 8, only_tight, 0x0400000000000002, mfc6},
    {{"mm21", "MM21", "nv12_16l32s", "16x32 tiles, chroma 16x16: MediaTek", 8},
     tile16, rows, 32, 16, mediatek8, 0x0b00000000000001},
    {{"mt2110t", "MT2T", "", "16x32 tiles, low bits by column: MediaTek", 10},
     mt2110t, rows, 32, 16, mediatek10, 0x0b00000000010001},
    {{"mt2110r", "MT2R", "", "16x32 tiles, low bits by row: MediaTek", 10},
     mt2110r, rows, 32, 16, mediatek10, 0x0b00000000020001},
    {{"nv12_8l128", "AT12", "nv12m_8l128 NA12", "8x128 tiles: Amphion", 8},
     tile8, rows, 128, 128, amphion, 0, amphion_rare},
    {{"nv12_10be_8l128", "AX12", "nv12m_10be_8l128 NT12", "8x128 tiles, big-endian: Amphion", 10},
     be10, rows, 128, 128, amphion, 0, amphion_rare},
    {{"nv12", "NV12", "nv12m NM12", "linear: luma, then Cb and Cr in pairs", 8},
     tile64, linear, 1, 1, plain, 0, android},
    {{"nv21", "NV21", "nv21m NM21", "linear: luma, then Cr and Cb in pairs: Android", 8},
     tile64, linear, 1, 1, plain, 0, android, 0, true},
    {{"yuv420p", "YU12", "yuv420 i420 yuv420m YM12", "linear: planes of luma, Cb and Cr", 8},
     tile64, planar, 1, 1, plain},
    {{"yvu420", "YV12", "yv12 yvu420m YM21", "linear: planes of luma, Cr and Cb", 8},
     tile64, planar, 1, 1, plain, 0, {}, 0, true},
    {{"p010", "P010", "p010le p010_10le", "linear: as nv12, at the top of 16-bit words", 10},
     p010_rows, linear, 1, 1, plain},
    {{"yuv420p10le", "S010", "i420_10le", "linear: as yuv420p, at the bottom of 16-bit words", 10},
     le16_rows, planar, 1, 1, plain},
    {{"nv15", "NV15", "nv12_10le40", "linear: as nv12, with packed samples: Rockchip", 10},
     le10_rows, linear, 1, 1, plain},
    {{"nv12_y_tiled", no_fourcc, "", "128x32 tiles of 16-byte columns: Intel's Y tiles", 8},
     tile16, rows, 32, 32, only_tight, 0x0100000000000002, {}, 128},
    {{"p010_y_tiled", no_fourcc, "", "Intel's Y tiles, 16-bit samples", 10},
     p010_tile16, rows, 32, 32, only_tight, 0x0100000000000002, {}, 128},
    {{"nv12_tile4", no_fourcc, "", "128x32 tiles of 16x4 cells: Intel's Tile 4", 8},
     intel4, rows, 32, 32, only_tight, 0x0100000000000009},
    {{"p010_tile4", no_fourcc, "", "Intel's Tile 4, 16-bit samples", 10},
     p010_intel4, rows, 32, 32, only_tight, 0x0100000000000009},
    block_linear(4),
    block_linear(1), block_linear(0), block_linear(2), block_linear(3), block_linear(5),
};
// clang-format on
constexpr auto named = std::span(table).first(std::size(table) - (std::size(nvidia) - 1));

constexpr bool table_is_consistent()
{
    std::string_view names = DETILE_TILING_NAMES ", ";
    for (const Tiling &tiling : named) {
        const size_t comma = names.find(',');
        if (names.substr(0, comma) != tiling.name || tiling.depth != shape_of(tiling.packing).depth)
            return false;
        names.remove_prefix(comma + 2);
    }
    return names.empty();
}
static_assert(table_is_consistent(), "DETILE_TILING_NAMES or a packing disagrees with the table");

std::string lower_case(std::string_view text)
{
    std::string lower(text);
    for (char &c : lower)
        c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    return lower;
}

bool has_word(std::string_view words, std::string_view word)
{
    return word.find(' ') == std::string_view::npos && !word.empty() &&
           concat(' ', words, ' ').find(concat(' ', word, ' ')) != std::string::npos;
}

} // namespace

DetileLayout Tiling::request() const
{
    return has_blocks() ? DetileLayout{.tiling = &named.back(), .column_height = luma_tile_rows}
                        : DetileLayout{this};
}

int Tiling::stride_unit() const
{
    if (has_plain_rows())
        return 1;
    return has_columns() ? column_bytes : std::max(shape().tile_bytes, macrotile_bytes);
}

int64_t Tiling::least_stride(int64_t width) const
{
    // An odd width's chroma row is the longer. Only in linear video has it a stride of its own.
    const int64_t samples = is_linear() ? width : round_up(width, 2);
    return has_plain_rows() ? shape().plain_row_bytes(samples)
                            : round_up(shape().row_bytes(samples), stride_unit());
}

std::span<const Rule> Tiling::page_rules() const
{
    const bool has_two_planes = has_chroma_plane() && arrangement != planar;
    return std::span(pages).first(has_two_planes ? 4 : 2);
}

std::vector<const Rule *> Tiling::named_rules() const
{
    std::vector<const Rule *> all;
    for (const std::span<const Rule> some : {rules, rare_rules, {only_tight}, page_rules()}) {
        for (const Rule &rule : some) {
            const auto is_it = [&](const Rule *other) { return other->is_called(rule.name); };
            if (std::ranges::none_of(all, is_it))
                all.push_back(&rule);
        }
    }
    return all;
}

std::span<const Tiling> tilings()
{
    return named;
}

std::span<const Tiling> all_rows()
{
    return table;
}

const Tiling *find_tiling(std::string_view name)
{
    constexpr std::string_view prefix = "v4l2_pix_fmt_";
    std::string lower = lower_case(name);
    if (lower == "auto")
        return nullptr;
    if (lower.starts_with(prefix))
        lower.erase(0, prefix.size());
    for (const Tiling &tiling : named) {
        if (lower == tiling.name || has_word(tiling.aliases, lower) ||
            has_word(tiling.fourcc, name) || has_word(tiling.aliases, name))
            return &tiling;
    }
    for (const std::string_view compressed : {"mt21c", "mt21", "ubwc", "qc08c", "qc10c", "afbc"}) {
        if (lower == compressed)
            throw Error(DETILE_ERROR_UNSUPPORTED, name,
                        " is a compressed format, not a tiling: only its hardware can read it");
    }
    throw Error(DETILE_ERROR_ARGUMENT, "unknown tiling '", name,
                "'; the tilings are " DETILE_TILING_NAMES ", and auto");
}

const char *find_padding(std::string_view name)
{
    for (const Tiling &tiling : named) {
        for (const Rule *rule : tiling.named_rules()) {
            if (rule->is_called(name))
                return rule->name;
        }
    }
    throw Error(DETILE_ERROR_ARGUMENT, "unknown padding rule '", name,
                "'; 'detile list --paddings' shows them");
}

const Tiling &tiling_of(const DetileTiling *tiling)
{
    for (const Tiling &row : named) {
        if (&row == tiling)
            return row;
    }
    throw Error(DETILE_ERROR_ARGUMENT, tiling ? "the tiling did not come from libdetile's table"
                                              : "a tiling must be named");
}

const Tiling &tiling_of(const DetileLayout &layout)
{
    const Tiling &tiling = tiling_of(layout.tiling);
    for (const Tiling &row :
         all_rows().subspan(tiling.has_blocks() ? named.size() : std::size(table))) {
        if (row.luma_tile_rows == layout.column_height)
            return row;
    }
    return tiling;
}

} // namespace detile

const DetileTiling *detile_tiling_at(size_t index)
{
    return index < detile::tilings().size() ? &detile::tilings()[index] : nullptr;
}

const char *detile_padding_at(const DetileTiling *tiling, size_t index, const char **producer)
{
    using namespace detile;
    const Rule *rule = nullptr;
    guarded(Log(), [&] { rule = tiling_of(tiling).named_rules().at(index); });
    if (rule && producer)
        *producer = rule->producer;
    return rule ? rule->name : nullptr;
}

DetileStatus detile_tiling_find(const DetileTiling **tiling, const char *name, const DetileLog *log)
{
    using namespace detile;
    return guarded(Log(log),
                   [&] { required(tiling, "tiling") = find_tiling(&required(name, "name")); });
}
