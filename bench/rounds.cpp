// SPDX-License-Identifier: BSD-2-Clause
// bench_frames PHOTOGRAPH.yuv [--benchmark_filter=...]; bench/report.py makes tables of its output.
#include "bench/rounds.hpp"

#include "base/text.hpp"
#include "bench/photograph.hpp"

#include <benchmark/benchmark.h>

#include <iostream>

namespace detile::bench {
namespace {

double median(std::vector<double> values)
{
    std::ranges::sort(values);
    return values[values.size() / 2];
}

void compare(benchmark::State &state, const std::function<Contest()> &prepare)
{
    const Contest contest = prepare();
    std::vector<double> reference;
    std::vector<double> ours;
    std::map<std::string, std::vector<double>> ratios;
    for ([[maybe_unused]] auto iteration : state) {
        for (int round = 0; round < contest.rounds; round++) {
            reference.push_back(contest.reference());
            for (const auto &[name, pass] : contest.contenders) {
                const double taken = pass();
                ratios[name].push_back(taken / reference.back());
                if (name == "detile")
                    ours.push_back(taken);
            }
        }
        state.SetIterationTime(median(ours));
    }
    state.counters["reference_us"] = 1e6 * median(reference);
    state.counters["best"] = std::ranges::min(ours) / std::ranges::min(reference);
    for (const auto &[name, values] : ratios)
        state.counters[name] = median(values);
}

} // namespace

void add(const char *measure, const DetileLayout &layout, DetileFormat format,
         const std::function<Contest()> &prepare)
{
    const std::string name =
        concat(measure, '/', layout.tiling->name, '/', detile_format_name(format), '/',
               layout.width, 'x', layout.height);
    benchmark::RegisterBenchmark(name.c_str(), compare, prepare)
        ->UseManualTime()
        ->Iterations(1)
        ->Unit(benchmark::kMicrosecond);
}

double seconds_of(clockid_t clock, const std::function<void()> &work)
{
    timespec start{};
    timespec end{};
    clock_gettime(clock, &start);
    work();
    clock_gettime(clock, &end);
    return static_cast<double>(end.tv_sec - start.tv_sec) +
           static_cast<double>(end.tv_nsec - start.tv_nsec) / 1e9;
}

void read_picture(const DetilePicture &picture, int width, int height)
{
    DetilePicture packed{};
    detile_picture_packed(&packed, picture.format, width, height, nullptr);
    uint8_t sum = 0;
    for (int plane = 0; plane < 3 && packed.stride[plane] != 0; plane++) {
        for (ptrdiff_t row = 0; row < (plane == 0 ? height : height / 2); row++) {
            const uint8_t *bytes = picture.data[plane] + row * picture.stride[plane];
            for (ptrdiff_t x = 0; x < packed.stride[plane]; x++)
                sum ^= bytes[x];
        }
    }
    benchmark::DoNotOptimize(sum);
}

} // namespace detile::bench

int main(int argc, char **argv) // NOLINT(bugprone-exception-escape): it should end the run
{
    using namespace detile::bench;
    benchmark::Initialize(&argc, argv);
    if (argc != 2 || !Photograph::load(argv[1])) {
        std::cerr << "usage: bench_frames PHOTOGRAPH.yuv [--benchmark_filter=REGEX]\n"
                  << "The photograph is yuv420p of " << Photograph::width << 'x'
                  << Photograph::height << "; scripts/bench makes one.\n";
        return 2;
    }
    benchmark::AddCustomContext("kernels", detile_cpu_name(detile_cpu_level(DETILE_CPU_AUTO)));
    add_frames();
    add_paths();
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
}
