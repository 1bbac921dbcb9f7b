// SPDX-License-Identifier: BSD-2-Clause
// Every assembly kernel against the scalar one, between protected pages.
#include "tests/asm/harness.hpp"
#include "tests/support/guarded_buffer.hpp"
#include "tests/support/pictures.hpp"
#include "tiling/convert/plane_untiler.hpp"

#include <gtest/gtest.h>

#include <iterator>
#include <set>

namespace detile::test {
namespace {

struct Case {
    Packing packing;
    Form form;
    DetileCpu level;
    bool streaming;

    KernelPair pair() const
    {
        const KernelPair found = kernels(level).at(packing, form);
        return {found.cached, streaming ? found.streaming : nullptr};
    }
    Kernel *scalar() const { return kernels(DETILE_CPU_SCALAR).at(packing, form).cached; }
};

template <typename Visit>
void for_each_path(Visit visit)
{
    for (int p = 0; p < packing_count; p++) {
        const auto packing = static_cast<Packing>(p);
        for (int form = 0; form < (shape_of(packing).depth > 8 ? form_count : 2); form++)
            visit(packing, static_cast<Form>(form));
    }
}

/// The kernels that each level of this CPU adds.
std::vector<Case> all_cases()
{
    std::vector<Case> cases;
    for_each_path([&](Packing packing, Form form) {
        KernelPair weaker = kernels(DETILE_CPU_SCALAR).at(packing, form);
        for (const DetileCpu level : supported_levels()) {
            const KernelPair pair = kernels(level).at(packing, form);
            if (pair.cached != weaker.cached)
                cases.push_back({packing, form, level, false});
            if (pair.streaming != weaker.streaming)
                cases.push_back({packing, form, level, true});
            weaker = pair;
        }
    });
    return cases;
}

bool is_plain(Packing packing)
{
    return packing == Packing::p010_rows || packing == Packing::le16_rows ||
           packing == Packing::le10_rows;
}

/// Eight rows of a packing's tiles, just wide enough for `samples`.
Plane plane_for(Packing packing, int samples)
{
    constexpr int rows = 8;
    const Shape &shape = shape_of(packing);
    if (const int64_t bytes = shape.plain_row_bytes(samples); is_plain(packing))
        return linear_plane(packing, bytes + 7, 0, bytes, rows);
    Tiling tiling{{}, packing, Arrangement::rows};
    const int tile_rows = shape.block_rows == 4 && shape.tile_bytes < 16 ? 4 : rows;
    return tiled_plane(tiling, tile_rows, 0, shape.row_bytes(samples), rows);
}

size_t bytes_of(const Plane &plane)
{
    const bool is_linear = is_plain(plane.packing);
    return static_cast<size_t>(is_linear ? (plane.rows - 1) * plane.row_step + plane.stride
                                         : plane.rows * plane.stride);
}

/// A destination whose two parts have different strides, and each its own protected pages.
class Destination {
public:
    LinearPlane place(Form form, int samples, int rows, bool aligned, Guard guard)
    {
        LinearPlane plane{form, {}, {}, samples, rows};
        for (int part = 0; part < plane.parts(); part++) {
            const ptrdiff_t row = form_bytes(form, samples);
            plane.stride[part] = aligned ? round_up(row, 64) + 64 * part : row + 1 + 6 * part;
            const ptrdiff_t size = (rows - 1) * plane.stride[part] + row;
            used_[part] = parts_[part].place(aligned ? round_up(size, 64) : size, guard);
            std::ranges::fill(used_[part], 0x5c);
            plane.data[part] = used_[part].data();
        }
        return plane;
    }

    /// The gaps between rows too.
    bool operator==(const Destination &other) const
    {
        return std::ranges::equal(used_[0], other.used_[0]) &&
               std::ranges::equal(used_[1], other.used_[1]);
    }

private:
    GuardedBuffer parts_[2]{GuardedBuffer(16384), GuardedBuffer(16384)};
    std::span<uint8_t> used_[2];
};

class KernelTest : public testing::TestWithParam<Case> {
protected:
    KernelTest() { fill_randomly(source.all()); }

    GuardedBuffer source{16384};
    Destination actual;
    Destination expected;
};

TEST_P(KernelTest, EqualsScalarAndKeepsTheCalleeSavedRegisters)
{
    const Case &c = GetParam();
    const int unit = unit_of(shape_of(c.packing), c.form, c.pair());
    for (int samples = unit; samples <= 384; samples += unit) {
        for (const Guard guard : {Guard::start, Guard::end}) {
            const Plane plane = plane_for(c.packing, samples);
            const auto rows = static_cast<int>(plane.band_rows);
            const auto bytes = source.place(bytes_of(plane), guard);
            const auto strip_into = [&](Destination &destination) {
                const LinearPlane to = destination.place(c.form, samples, rows, c.streaming, guard);
                return Strip{{to.data[0], to.data[1]},
                             {to.stride[0], to.stride[1]},
                             &bytes[static_cast<size_t>(plane.at(plane.rows / rows - 1, 0, 0))],
                             static_cast<ptrdiff_t>(plane.tile_step),
                             static_cast<ptrdiff_t>(plane.row_step),
                             samples,
                             rows,
                             std::ssize(bytes)};
            };
            const Strip for_scalar = strip_into(expected);
            const Strip for_kernel = strip_into(actual);
            c.scalar()(&for_scalar, &for_scalar + 1);
            ASSERT_EQ(checked_call(c.streaming ? c.pair().streaming : c.pair().cached, &for_kernel,
                                   &for_kernel + 1),
                      0);
            finish_streaming();
            ASSERT_TRUE(actual == expected) << samples << " samples";
        }
    }
}

TEST_P(KernelTest, EqualsScalarAtEveryTailWidth)
{
    const Case &c = GetParam();
    const int step = is_split(c.form) ? 2 : 1;
    const int most = 2 * std::max(shape_of(c.packing).block_samples, c.streaming ? 200 : 64) + 2;
    for (int samples = step; samples <= most; samples += step) {
        for (const Guard guard : {Guard::start, Guard::end}) {
            const Plane plane = plane_for(c.packing, samples);
            const SourcePlane from{plane, source.place(bytes_of(plane), guard)};
            const int rows = guard == Guard::end ? 8 : 1 + samples / 2 % 7;
            untile_plane(expected.place(c.form, samples, rows, c.streaming, guard), from, {0, rows},
                         {c.scalar()});
            untile_plane(actual.place(c.form, samples, rows, c.streaming, guard), from, {0, rows},
                         c.pair());
            finish_streaming();
            ASSERT_TRUE(actual == expected) << samples << " samples by " << rows;
        }
    }
}

GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(KernelTest);
INSTANTIATE_TEST_SUITE_P(Assembly, KernelTest, testing::ValuesIn(all_cases()),
                         [](const auto &test) { return name_of(test.param); });

/// The cases above are only those that this CPU runs, so each level that it lacks shows here.
class Level : public testing::TestWithParam<DetileCpu> {};

TEST_P(Level, HasItsKernelsTested)
{
    if (detile_cpu_level(GetParam()) != GetParam())
        GTEST_SKIP() << "this CPU cannot run the " << detile_cpu_name(GetParam()) << " kernels";
    EXPECT_GT(std::ranges::count(all_cases(), GetParam(), &Case::level), 0);
}

#if defined(__x86_64__)
constexpr DetileCpu built_levels[] = {DETILE_CPU_SSE2, DETILE_CPU_SSSE3, DETILE_CPU_AVX2,
                                      DETILE_CPU_AVX512};
#else
constexpr DetileCpu built_levels[] = {DETILE_CPU_NEON};
#endif
INSTANTIATE_TEST_SUITE_P(Assembly, Level, testing::ValuesIn(built_levels),
                         [](const auto &test) { return detile_cpu_name(test.param); });

TEST(Harness, NoticesSpoiltRegisters)
{
    EXPECT_EQ(checked_call(spoil_two_registers, nullptr, nullptr), 2);
}

TEST(Dispatch, EveryPathHasAssembly)
{
    if (usable_level(DETILE_CPU_AUTO) < DETILE_CPU_SSSE3)
        GTEST_SKIP() << "this CPU has neither SSSE3 nor NEON";
    for_each_path([](Packing packing, Form form) {
        for (const DetileCpu level : supported_levels()) {
            const Case c{packing, form, level};
            if (level != DETILE_CPU_SSE2 || shape_of(packing).depth == 8) {
                EXPECT_NE(c.pair().cached, c.scalar()) << packing_names[static_cast<int>(packing)];
            }
        }
    });
}

/// What the kernel says of this CPU. Under emulation, the test's runner says what is posed as.
std::string expected_level()
{
    if (const char *level = std::getenv("DETILE_EXPECTED_CPU"))
        return level;
    std::ifstream file("/proc/cpuinfo");
    const std::set<std::string> words(std::istream_iterator<std::string>(file), {});
    const std::pair<const char *, const char *> levels[] = {
        {"avx512vbmi", "avx512"}, {"avx2", "avx2"},  {"ssse3", "ssse3"},
        {"sse2", "sse2"},         {"asimd", "neon"}, {"neon", "neon"}};
    for (const auto &[flag, level] : levels) {
        if (words.contains(flag))
            return level;
    }
    return "scalar";
}

TEST(Dispatch, FindsTheLevelOfTheCpu)
{
    EXPECT_EQ(detile_cpu_name(detile_cpu_level(DETILE_CPU_AUTO)), expected_level());
}

TEST(Dispatch, NeverExceedsItsCap)
{
    for (const DetileCpu level : supported_levels())
        EXPECT_EQ(detile_cpu_level(level), level);
    EXPECT_EQ(detile_cpu_level(DETILE_CPU_SCALAR), DETILE_CPU_SCALAR);
    const bool is_arm = detile_cpu_level(DETILE_CPU_AUTO) == DETILE_CPU_NEON;
    EXPECT_EQ(detile_cpu_level(is_arm ? DETILE_CPU_AVX2 : DETILE_CPU_NEON), DETILE_CPU_SCALAR);
}

} // namespace
} // namespace detile::test
