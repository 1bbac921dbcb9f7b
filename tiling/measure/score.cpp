// SPDX-License-Identifier: BSD-2-Clause
// The picture is coded much as JPEG-LS would: each sample is predicted from its neighbours, and the
// residuals cost their entropy in a context of how busy those are. Everything else is filler, which
// is free where it is zero or repeats, and else costs all its bits.
#include "tiling/measure/score.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/sheet.hpp"

#include <cmath>
#include <numeric>
#include <utility>

namespace detile::measure {
namespace {

/// A context is the bit length of the gradients around a sample. Chroma has them for each of four
/// levels of luma's gradient, so it is cheapest where its edges lie on luma's.
constexpr int gradient_contexts = 12;
constexpr int16_t largest_gradient = (1 << (gradient_contexts - 2)) - 1;
/// The last context is for samples among zeros, so that what was never written costs nothing.
constexpr int16_t among_zeros = largest_gradient + 1;
constexpr int luma_levels = 4;
/// What it takes to tell a decoder of a residual that occurs. Chroma's levels share that.
constexpr Bits cell_bits = 8;
/// By this much for each kind of residual, the entropy of a sample falls short of the true one.
constexpr Bits sampling_bias = 0.72;
/// So many samples that repeat those above them are free. Whole rows would favour narrow frames.
constexpr int run_samples = 16;
/// Ordered dither repeats after so many rows, and makes most of what flat chroma has to code.
constexpr int dither_rows = 8;
/// The least that a sample beside an edge costs, for each bit of the edge's height.
constexpr Bits edge_bits = 0.45;
/// For each byte of a gap that is filled with one colour: it may be a black frame.
constexpr Bits flat_gap_bits = 0.25;
/// For each sample of a raw format's chroma that copies luma: the white of a screen, or the next
/// frame. So also for one that has no luma: the upper half of a 16-bit sample.
constexpr Bits copy_bits = 1;
/// For each pair of Cb and Cr that no colour has: zeros, luma, or samples cut at the wrong bits. So
/// also in a row where only one of them is gray throughout.
constexpr Bits garish_bits = 0.25;
/// For each sample of chroma that has fields where luma has none: it is read at half its stride.
constexpr Bits comb_bits = 0.25;
/// Every packing repeats a flat colour after this many bytes.
constexpr int flat_period = 80;
/// Counts are in sixteenths, since a sampled row stands for no whole number of rows.
constexpr int one = 16;

Bits entropy_term(double count)
{
    return count > 0 ? count * std::log2(count) : 0;
}

/// To within 1e-6, and vectorised, which std::log2() is not.
inline float quick_log2(float value)
{
    const auto bits = std::bit_cast<int32_t>(value);
    const auto mantissa = std::bit_cast<float>((bits & 0x007fffff) | 0x3f800000);
    const float t = (mantissa - 1) / (mantissa + 1);
    const float u = t * t;
    return static_cast<float>((bits >> 23) - 127) +
           2.88539008F * t *
               (1 + u * (1 / 3.F + u * (1 / 5.F + u * (1 / 7.F + u * (1 / 9.F + u / 11.F)))));
}

/// The residuals of one context, of which there are `all`. Each costs `least` or more, and each
/// kind `per_cell` besides.
void add_context(Score &sum, std::span<const uint32_t> counts, float all, float least,
                 Bits per_cell)
{
    constexpr size_t lanes = 8;
    std::array<float, lanes> coded{};
    std::array<float, lanes> edges{};
    for (size_t first = 0; first < counts.size(); first += lanes) {
        const uint32_t *some = &counts[first];
        if (std::reduce(some, some + lanes, 0U, std::bit_or()) == 0)
            continue;
        for (size_t i = 0; i < lanes; i++) {
            const auto count = static_cast<float>(static_cast<int32_t>(some[i]));
            const float each = quick_log2(all / (count + 1e-6F));
            const float under = least - each;
            coded[i] += count * each;
            edges[i] += count * (under + std::abs(under)) / 2;
        }
    }
    const auto cells = std::ranges::count_if(counts, std::identity());
    sum.cells += cells;
    sum.coded +=
        std::reduce(coded.begin(), coded.end(), 0.0) / one + per_cell * static_cast<Bits>(cells);
    sum.doubt += std::reduce(edges.begin(), edges.end(), 0.0) / one;
}

/// Symbols that are either foreseen or sent raw, and a flag for which that changes seldom.
struct Filler {
    double count = 0;
    double misses = 0;
    double changes = 0;

    /// `is_hit` says whether each of `size` symbols was foreseen.
    template <typename IsHit>
    void add(int size, double weight, IsHit is_hit)
    {
        int missed = 0;
        int changed = 0;
        for (int i = 0; i < size; i++)
            missed += is_hit(i) ? 0 : 1;
        for (int i = 1; missed != 0 && i < size; i++)
            changed += is_hit(i) != is_hit(i - 1) ? 1 : 0;
        count += weight * size;
        misses += weight * missed;
        changes += weight * changed;
    }

    Bits bits(double raw_bits) const
    {
        const auto flags = [&](double all) {
            const double ends = std::min(changes / 2, all);
            return entropy_term(all) - entropy_term(ends) - entropy_term(all - ends);
        };
        return std::min(flags(misses) + flags(count - misses) + misses * raw_bits,
                        count * raw_bits);
    }
};

/// The bits of four bytes that belong to no sample, as the packing's kernel shows.
uint32_t spare_bits(Packing packing)
{
    static const auto masks = [] {
        std::array<uint32_t, packing_count> all{};
        for (int i = 0; i < packing_count; i++) {
            const Shape &shape = shapes[i];
            Kernel *kernel = kernels(DETILE_CPU_SCALAR).at(Packing{i}, Form::words).cached;
            for (int bit = 0; shape.depth > 8 && bit < 32; bit++) {
                std::vector<uint8_t> from(1024);
                std::vector<uint8_t> to(static_cast<size_t>(256 * shape.block_rows));
                store(from.data(), uint32_t{1} << bit);
                const Strip strip{
                    {to.data()},         {256},           from.data(), 128, shape.tile_bytes,
                    shape.group_samples, shape.block_rows};
                kernel(&strip, &strip + 1);
                if (std::ranges::none_of(to, std::identity()))
                    all[static_cast<size_t>(i)] |= uint32_t{1} << bit;
            }
        }
        return all;
    }();
    return masks[static_cast<size_t>(packing)];
}

/// A row of a channel and those above it, which are kept from one row to the next.
class Neighbours {
public:
    /// With `green`, the rows are the channel's difference from that.
    Neighbours(const Window &window, const Channel &channel, int64_t origin, Neighbours *green)
        : sheet(window, channel, origin), width(std::min(channel.width, sheet.columns())),
          green_(green)
    {
    }

    const int16_t *row(int number) // NOLINT(misc-no-recursion): green has no green.
    {
        Row &row = rows_[static_cast<size_t>(number) % rows_.size()];
        int16_t *const samples = row.line.data();
        if (std::exchange(row.number, number) == number)
            return samples;
        sheet.read(number, row.line);
        const int16_t *base = green_ ? green_->row(number) : nullptr;
        for (int x = 0; base && x < width; x++)
            samples[x] = static_cast<int16_t>((samples[x] - base[x] + 128) & 255);
        return samples;
    }

    Sheet sheet;
    int width;

private:
    struct Row {
        Line line;
        int number = -1;
    };

    Neighbours *green_;
    std::vector<Row> rows_{dither_rows + 1, Row{Line(sheet.columns())}};
};

struct Fields {
    double samples = 0;
    double combed = 0; ///< Those in rows that are more like the one before the last.
};

class Coder {
public:
    /// One row in `spacing` is coded.
    Coder(const Reading &reading, const Window &window, int spacing)
        : reading_(reading), window_(window), spacing_(spacing), channels_(reading.channels()),
          depth_(channels_[0].plane.shape().depth),
          spare_mask_(spare_bits(channels_[0].plane.packing)), counts_(channels_.size())
    {
    }

    void add_frame(int64_t origin, Range stretch)
    {
        const Range part = Range{origin, origin + reading_.layout.frame_bytes}.within(stretch);
        if (origin + reading_.layout.frame_bytes == reading_.header &&
            reading_.header <= longest_header) {
            add_gap(part);
            return;
        }
        const int64_t first_end = origin + reading_.first_bytes();
        const int64_t end = origin + reading_.bare_bytes();
        const int64_t second = end > first_end ? origin + reading_.layout.chroma_offset : end;
        add_spare_bits({origin, first_end}, part);
        add_gap(Range{first_end, second}.within(part));
        add_spare_bits({second, end}, part);
        if (!reading_.raw && android_buffers(reading_.layout) == 2)
            add_copy(Range{end, part.end}.within(part), android_buffer_bytes(reading_.layout) - 1);
        else
            add_gap(Range{end, part.end}.within(part));
        for (size_t i = 0; i < channels_.size(); i++) {
            const Range plane =
                i == 0 || second == end ? Range{origin, first_end} : Range{second, end};
            if (plane.within(part).size() > 0)
                add_channel(i, origin, part);
        }
    }

    int64_t work() const { return work_; }

    Score total() const
    {
        Score sum{bits_ + padding_.bits(depth_) + gaps_.bits(8) +
                      spares_.bits(std::popcount(spare_mask_)),
                  doubt_};
        if (4 * spares_.misses > spares_.count)
            sum.cells += int64_t{1} << std::popcount(spare_mask_);
        const auto &[luma, chroma] = fields_;
        sum.doubt += comb_bits * std::max(chroma.combed - chroma.samples * luma.combed /
                                                              std::max(luma.samples, 1.0),
                                          0.0);
        const size_t values = size_t{1} << depth_;
        for (const std::vector<uint32_t> &counts : counts_) {
            const bool is_luma = &counts == counts_.data();
            const Bits per_cell =
                cell_bits / (is_luma ? 1 : luma_levels) + sampling_bias * (spacing_ - 1);
            for (size_t first = 0; first < counts.size(); first += values) {
                const auto context = std::span(counts).subspan(first, values);
                const auto all =
                    static_cast<float>(std::reduce(context.begin(), context.end(), uint64_t{0}));
                const auto gradient_bits =
                    static_cast<int>(first / values % gradient_contexts % (gradient_contexts - 1)) -
                    (depth_ - 8);
                const double least = edge_bits * (gradient_bits - 1);
                if (all > 0)
                    add_context(sum, context, all, static_cast<float>(least), per_cell);
            }
        }
        return sum;
    }

private:
    /// Calls `visit` with pieces of `range`, and with how many bytes each of theirs stands for.
    template <typename Visit>
    void sample(Range range, Visit visit)
    {
        constexpr int piece = 4 * flat_period;
        const int64_t pieces = divide_up(range.size(), piece);
        const int64_t taken = std::min(pieces, std::max<int64_t>(pieces / spacing_, 64));
        for (int64_t i = 0; i < taken; i++) {
            const int64_t at = range.begin + i * pieces / taken * piece;
            const int64_t count = (i + 1) * pieces / taken - i * pieces / taken;
            visit(at, static_cast<int>(std::min<int64_t>(piece, range.end - at)),
                  static_cast<double>(count));
        }
        work_ += taken * piece / 2;
    }

    void add_gap(Range gap)
    {
        sample(gap, [&](int64_t at, int size, double weight) {
            const uint8_t *bytes = window_.at(at);
            const int fresh = at == gap.begin ? std::min(size, flat_period) : 0;
            gaps_.add(fresh, weight, [=](int i) { return bytes[i] == 0; });
            bytes += fresh;
            size -= fresh;
            gaps_.add(size, weight, [=](int i) {
                return (bytes[i] == 0) | (bytes[i] == bytes[i - flat_period]);
            });
            int flat = 0;
            for (int i = 0; i < size; i++)
                flat += (bytes[i] != 0) & (bytes[i] == bytes[i - flat_period]);
            bits_ += flat_gap_bits * weight * flat;
        });
    }

    /// Bytes that should be those `distance` before them, as far as those are in view.
    void add_copy(Range copy, int64_t distance)
    {
        copy = copy.within({window_.range().begin + distance, copy.end});
        sample(copy, [&](int64_t at, int size, double weight) {
            gaps_.add(size, weight, [bytes = window_.at(at), distance](int i) {
                return bytes[i] == bytes[i - distance];
            });
        });
    }

    /// Writers leave them clear, or repeat the top or the bottom of the sample's upper byte in
    /// them.
    void add_spare_bits(Range plane, Range part)
    {
        if (spare_mask_ == 0)
            return;
        Range words = plane.within(part);
        words.begin = plane.begin + round_up(words.begin - plane.begin, 4);
        sample(words, [&](int64_t at, int size, double weight) {
            spares_.add(size / 4, weight, [bytes = window_.at(at), mask = spare_mask_](int i) {
                const auto word = load<uint32_t>(bytes + 4 * i);
                return ((word & mask) == 0) | (((word ^ word >> 8) & mask) == 0) |
                       (((word ^ word >> 10) & mask) == 0);
            });
        });
    }

    /// By which readings that differ by whole rows are given the same bytes to sample.
    int64_t phase_of(const Plane &plane) const
    {
        if (reading_.format().tiling->has_columns())
            return 0;
        return plane.band_step ? plane.offset * plane.band_rows / plane.band_step
                               : plane.offset / plane.row_step;
    }

    void add_channel(size_t index, int64_t origin, Range part)
    {
        const Channel &channel = channels_[index];
        std::optional<Neighbours> luma;
        if (index > 0)
            luma.emplace(window_, channels_[0], origin, nullptr);
        Neighbours own(window_, channel, origin, channel.is_colour ? &*luma : nullptr);
        std::optional<Neighbours> cb;
        if (index == 2 && !channel.is_colour)
            cb.emplace(window_, channels_[1], origin, nullptr);
        counts_[index].resize(size_t{gradient_contexts} * (luma ? luma_levels : 1) << depth_);
        const auto columns = static_cast<size_t>(own.sheet.columns());
        levels_.assign(columns, 0);
        cells_.resize(columns);
        gradients_.resize(columns);
        const int guide_columns = luma ? luma->sheet.columns() : 0;
        Line guides[] = {Line(guide_columns), Line(guide_columns)};
        const auto add_row = [&](int y, Range picture, uint32_t weight) {
            if (luma)
                set_levels(luma->sheet, channel, y, guides);
            if (cb)
                doubt_ +=
                    doubt_of(cb->row(y), own.row(y), guides[0].data(), picture) * weight / one;
            const auto is_bar = [&](int row) {
                return is_black(luma ? guides[y - row].data() : own.row(row), picture);
            };
            add_picture(own, y, y == 0 || is_bar(y) != is_bar(y - 1), picture, weight, index);
        };
        for_rows(own, channel, part, add_row);
    }

    /// Codes the padding of the sampled rows, and gives their pictures to `add_row`.
    template <typename AddRow>
    void for_rows(Neighbours &own, const Channel &channel, Range part, AddRow add_row)
    {
        const int64_t phase = phase_of(own.sheet.plane());
        const Range rows = own.sheet.rows_in(part);
        for (const Range region : {Range{0, channel.height}, Range{channel.height, rows.end}}) {
            const Range some = region.within(rows);
            if (some.size() == 0)
                continue;
            const int64_t skip = (spacing_ - (some.begin + phase) % spacing_) % spacing_;
            const int64_t first = some.begin + (skip < some.size() ? skip : some.size() / 2);
            const auto weight =
                static_cast<uint32_t>(one * some.size() / divide_up(some.end - first, spacing_));
            for (auto y = static_cast<int>(first); y < some.end; y += spacing_) {
                const Range all = own.sheet.columns_in(part, y);
                const Range picture = all.within({0, y < channel.height ? own.width : 0});
                add_padding(own, y, all.within({picture.end, all.end}), y < channel.height, weight);
                work_ += all.size() * std::min<int64_t>(spacing_, 2) + 64;
                if (picture.size() > 0)
                    add_row(y, picture, weight);
            }
        }
    }

    /// How much luma changes where each sample of a row of chroma lies, in the same field.
    void set_levels(Sheet &luma, const Channel &channel, int y, Line (&guides)[2])
    {
        const int row = (y << channel.shift_y) + y % 2 * channel.shift_y;
        luma.read(row, guides[0], 1 << channel.shift_x);
        luma.read(std::max(row - (1 << channel.shift_y), 0), guides[1], 1 << channel.shift_x);
        int16_t *const here = guides[0].data();
        const int16_t *above = guides[1].data();
        here[-1] = here[0];
        const int count = std::min(static_cast<int>(levels_.size()), channel.width);
        const int shift = depth_ - 8;
        const auto step = static_cast<uint16_t>(gradient_contexts << depth_);
        const auto faint = static_cast<int16_t>(1 << shift);
        const auto plain = static_cast<int16_t>(6 << shift);
        const auto sharp = static_cast<int16_t>(24 << shift);
        uint16_t *__restrict const levels = levels_.data();
        for (int x = 0; x < count; x++) {
            const auto change =
                static_cast<int16_t>(apart(here[x], here[x - 1]) + apart(here[x], above[x]));
            levels[x] = static_cast<uint16_t>(
                step *
                static_cast<uint16_t>((change > faint) + (change > plain) + (change > sharp)));
        }
    }

    /// What speaks against a row of chroma being that.
    Bits doubt_of(const int16_t *cb, const int16_t *cr, const int16_t *luma, Range columns) const
    {
        const auto gray = static_cast<int16_t>(128 << (depth_ - 8));
        const auto near = static_cast<int16_t>(gray / 32);
        const auto tinted = static_cast<int16_t>(gray / 8);
        const auto garish = static_cast<int16_t>(gray / 2);
        const auto greener = static_cast<int16_t>(gray * 3 / 8); // Than pure green.
        int16_t copies = 0;
        int16_t impossible = 0;
        int16_t bluest = 0;
        int16_t reddest = 0;
        for (auto x = static_cast<int>(columns.begin), end = static_cast<int>(columns.end); x < end;
             x++) {
            const int16_t tint = apart(cr[x], gray);
            bluest = std::max(bluest, apart(cb[x], gray));
            reddest = std::max(reddest, tint);
            const int16_t from_luma = std::max(apart(cb[x], luma[x]), apart(cr[x], luma[x]));
            const bool is_odd = (from_luma <= near) | (luma[x] == 0);
            copies = static_cast<int16_t>(copies + (is_odd & (tint > tinted)));
            const bool is_garish = (apart(cb[x], cr[x]) <= near) & (tint > garish);
            const bool is_too_green = std::max(cb[x], cr[x]) < greener;
            impossible = static_cast<int16_t>(impossible + (is_garish | is_too_green));
        }
        if (std::min(bluest, reddest) == 0 && std::max(bluest, reddest) > tinted)
            impossible = static_cast<int16_t>(columns.size());
        return (reading_.raw ? copy_bits * copies : 0) + garish_bits * impossible;
    }

    static int16_t apart(int16_t a, int16_t b)
    {
        return static_cast<int16_t>(std::max(a, b) - std::min(a, b));
    }

    /// A quick stand-in for the bits that a row takes after another.
    static int roughness(const int16_t *here, const int16_t *up, int count)
    {
        // Left to itself, GCC turns the least of two samples into a branch here.
        constexpr int lanes = 8;
        using Samples = int16_t __attribute__((vector_size(2 * lanes)));
        const auto at = [](const int16_t *samples) {
            Samples some;
            std::memcpy(&some, samples, sizeof some);
            return some;
        };
        Samples sums{};
        for (int x = 0; x + lanes <= count; x += lanes) {
            const Samples change = at(here + x) - at(up + x) - at(here + x - 1) + at(up + x - 1);
            const Samples residual = change < 0 ? -change : change;
            const auto upto = [=](int16_t most) {
                return residual < most ? residual : Samples{} + most;
            };
            sums += 8 * upto(1) + upto(4) + upto(18);
        }
        const auto each = std::bit_cast<std::array<int16_t, lanes>>(sums);
        return std::reduce(each.begin(), each.end(), 0);
    }

    /// Padding is zero or black, or repeats the picture's edge.
    void add_padding(Neighbours &own, int y, Range columns, bool is_beside, uint32_t weight)
    {
        if (columns.size() == 0)
            return;
        const int16_t *edge = own.row(is_beside ? y : y - 1) + columns.begin - (is_beside ? 1 : 0);
        const int16_t *here = own.row(y) + columns.begin;
        const int black = 16 << (depth_ - 8);
        const int gray = 128 << (depth_ - 8);
        padding_.add(static_cast<int>(columns.size()), weight / double{one}, [=](int x) {
            return (here[x] == edge[x]) | (here[x] == 0) | (here[x] == black) | (here[x] == gray);
        });
    }

    bool is_black(const int16_t *luma, Range columns) const
    {
        return std::all_of(luma + columns.begin, luma + columns.end, [&](int sample) {
            return std::abs((sample >> (depth_ - 8)) - 16) <= 2;
        });
    }

    /// Whether a row is nearer to its own field than dither could make it.
    bool is_combed(const int16_t *here, const int16_t *up, const int16_t *field, int count) const
    {
        int nearer = 0;
        for (int x = 0; x < count; x++)
            nearer += apart(here[x], up[x]) - apart(here[x], field[x]);
        return nearer > count << (depth_ - 8);
    }

    /// Fields that have moved apart, and dither, make a row more like the one before the last. The
    /// picture would otherwise be smoother at twice its stride. To choose for whole rows would
    /// favour narrow frames.
    const int16_t *nearer_of(const int16_t *here, const int16_t *up, const int16_t *field,
                             int count, Fields *fields, uint32_t weight)
    {
        constexpr int piece = 128;
        if (up - 1 != mixed_.data())
            mixed_.assign(up - 1, up + count + 1);
        for (int x = 0; x < count; x += piece) {
            const int size = std::min(piece, count - x);
            if (roughness(here + x, field + x, size) * (fields ? 3 : 4) >=
                3 * roughness(here + x, up + x, size))
                continue;
            if (fields && is_combed(here + x, up + x, field + x, size))
                fields->combed += size * weight / double{one};
            std::copy_n(field + x, size, &mixed_[x + 1]);
        }
        return &mixed_[1];
    }

    /// The first row of a frame is coded by itself. So is that of a letterbox's bar or picture,
    /// whose edge would otherwise be the cheapest place for a frame to end.
    void add_picture(Neighbours &own, int y, bool is_first, Range columns, uint32_t weight,
                     size_t channel)
    {
        uint32_t *const counts = counts_[channel].data();
        Fields &fields = fields_[std::min<size_t>(channel, 1)];
        const double samples = static_cast<double>(columns.size()) * weight / one;
        fields.samples += samples;
        const auto begin = static_cast<int>(columns.begin);
        const auto count = static_cast<int>(columns.size());
        const int16_t *here = own.row(y) + begin;
        const int16_t *up = own.row(std::max(y - 1, 0)) + begin;
        if (y > 1 && !std::equal(here, here + count, up))
            up = nearer_of(here, up, own.row(y - 2) + begin, count, &fields, weight);
        if (channel > 0 && y >= dither_rows && !std::equal(here, here + count, up))
            up = nearer_of(here, up, own.row(y - dither_rows) + begin, count, nullptr, weight);
        if (y > 0 && std::equal(here, here + count, up))
            return;
        if (is_first) {
            for (int x = 0; x < count; x++)
                set_cell(x, here[x], here[std::max(x - 1, 0)],
                         2 * apart(here[std::max(x - 1, 0)], here[std::max(x - 2, 0)]), begin);
        } else {
            predict(here, up, levels_.data() + begin, count);
            const int last = count - 1;
            if (last > 0)
                gradients_[static_cast<size_t>(last)] = static_cast<uint16_t>(std::min<int>(
                    apart(here[last - 1], up[last - 1]) + 2 * apart(up[last], up[last - 1]),
                    largest_gradient));
            set_cell(0, here[0], up[0], 2 * apart(up[0], up[std::min(last, 1)]), begin);
        }

        const uint16_t *contexts = context_table(depth_);
        const uint16_t *cells = cells_.data();
        const uint16_t *gradients = gradients_.data();
        // Runs do not start on a grid, or a picture would score better for being moved aside.
        constexpr int block = 16;
        int run = 0;
        for (int first = 0; first < count; first += block) {
            const int end = std::min(first + block, count);
            if (run >= run_samples && std::equal(here + first, here + end, up + first))
                continue;
            for (int x = first; x < end; x++) {
                run = (run + 1) & -static_cast<int>((here[x] == up[x]) & (y > 0));
                counts[cells[x] + contexts[gradients[x]]] += run > run_samples ? 0 : weight;
                for (int k = 0; run == run_samples && k < run_samples; k++)
                    counts[cells[x - k] + contexts[gradients[x - k]]] -= weight;
            }
        }
    }

    /// Where the counts of each gradient's context start.
    static const uint16_t *context_table(int depth)
    {
        static const auto tables = [] {
            std::array<std::array<uint16_t, among_zeros + 1>, 2> all{};
            for (unsigned i = 0; i <= among_zeros; i++) {
                all[0][i] = static_cast<uint16_t>(std::bit_width(i) << 8);
                all[1][i] = static_cast<uint16_t>(std::bit_width(i) << 10);
            }
            return all;
        }();
        return tables[depth > 8 ? 1 : 0].data();
    }

    void set_cell(int x, int sample, int predicted, int gradient, int begin)
    {
        const auto at = static_cast<size_t>(x);
        cells_[at] = static_cast<uint16_t>(levels_[at + begin] +
                                           ((sample - predicted) & ((1 << depth_) - 1)));
        gradients_[at] = static_cast<uint16_t>(std::min<int>(gradient, largest_gradient));
    }

    /// JPEG-LS's median rule. All in 16 bits and without branches, so that it is vectorised.
    void predict(const int16_t *__restrict here, const int16_t *__restrict up,
                 const uint16_t *__restrict levels, int count)
    {
        uint16_t *__restrict const cells = cells_.data();
        uint16_t *__restrict const gradients = gradients_.data();
        const auto mask = static_cast<int16_t>((1 << depth_) - 1);
        for (int x = 0; x < count; x++) {
            const int16_t a = here[x - 1];
            const int16_t b = up[x];
            const int16_t c = up[x - 1];
            const auto plane = static_cast<int16_t>(a + b - c);
            const int16_t predicted = std::min(std::max(plane, std::min(a, b)), std::max(a, b));
            // A picture and its negative then share their counts.
            const int16_t sign = plane > c ? -1 : 0;
            const auto residual = static_cast<int16_t>(((here[x] - predicted) ^ sign) - sign);
            cells[x] = static_cast<uint16_t>(levels[x] + (residual & mask));
            const auto gradient =
                static_cast<int16_t>(apart(a, c) + apart(b, c) + apart(b, up[x + 1]));
            gradients[x] = static_cast<uint16_t>(std::min(gradient, largest_gradient) +
                                                 ((gradient | b) == 0 ? among_zeros : 0));
        }
    }

    const Reading &reading_;
    const Window &window_;
    int spacing_;
    std::vector<Channel> channels_;
    int depth_;
    uint32_t spare_mask_;

    std::vector<std::vector<uint32_t>> counts_; ///< Of each channel's residuals, by context.
    std::array<Fields, 2> fields_;              ///< Of luma and of chroma.
    Filler padding_;
    Filler gaps_;
    Filler spares_;
    Bits bits_ = 0;
    Bits doubt_ = 0;
    int64_t work_ = 0;

    // For one row:
    std::vector<int16_t> mixed_;
    std::vector<uint16_t> levels_;
    std::vector<uint16_t> cells_;
    std::vector<uint16_t> gradients_;
};

} // namespace

void Effort::spend(int64_t samples)
{
    spent_ += samples;
    if (interrupt_ && interrupt_->callback && interrupt_->callback(interrupt_->opaque))
        throw Error(DETILE_ERROR_INTERRUPTED, "interrupted");
}

Score estimate(const Reading &reading, const Window &window, Range stretch, int64_t bytes,
               Effort &effort)
{
    constexpr int64_t least_frame_work = 8192;
    constexpr int64_t most_frames = 64;
    const int64_t step = reading.layout.frame_bytes;
    const Range all = stretch.within(window.range());
    // Of many tiny frames, some stand for the rest.
    const int64_t frames_apart = all.size() / (most_frames * step) + 1;
    // An odd spacing takes each row of a tile in turn.
    Coder coder(reading, window, static_cast<int>(all.size() / frames_apart / bytes) | 1);
    int64_t taken = 0;
    for (int64_t at = reading.frame_at(all.begin); at < all.end; at += frames_apart * step) {
        coder.add_frame(at, all);
        taken += Range{at, at + step}.within(all).size();
    }
    effort.spend(coder.work() + least_frame_work * (taken / step + 3));
    const double scale =
        static_cast<double>(all.size()) / std::max(static_cast<double>(taken), 1.0);
    const Score sum = coder.total();
    return {sum.coded * scale, sum.doubt * scale, sum.cells};
}

Bits plane_bits(Format format, int64_t pitch, int64_t origin, const Window &window, Range stretch,
                Effort &effort, int64_t bytes)
{
    const Reading plane =
        endless_plane(format, pitch, origin, std::max<int64_t>(stretch.end - origin, 1));
    return estimate(plane, window, stretch, bytes, effort).bits();
}

Score score(const Reading &reading, const Window &window, Range stretch, Effort &effort)
{
    return estimate(reading, window, stretch, Window::max_bytes, effort);
}

} // namespace detile::measure
