// SPDX-License-Identifier: BSD-2-Clause
// Any bytes, at any size, as a file, a pipe or a carrier.
#include <detile/detile.h>

#include <fuzzer/FuzzedDataProvider.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <span>

namespace {

using Bytes = std::vector<uint8_t>;

void require(bool holds, const char *what)
{
    if (holds)
        return;
    std::fprintf(stderr, "violated: %s\n", what);
    std::abort();
}

struct Source {
    std::span<const uint8_t> bytes;
    size_t position = 0;

    DetileInput input(bool is_pipe)
    {
        const auto read = [](void *opaque, uint8_t *buffer, size_t size) {
            Source &self = *static_cast<Source *>(opaque);
            const size_t count = std::min(size, self.bytes.size() - self.position);
            std::copy_n(self.bytes.data() + self.position, count, buffer);
            self.position += count;
            return static_cast<int64_t>(count);
        };
        const auto seek = [](void *opaque, int64_t offset) {
            Source &self = *static_cast<Source *>(opaque);
            require(offset >= 0, "no seek goes before the start");
            self.position = std::min<size_t>(offset, self.bytes.size());
            return 0;
        };
        return {read, is_pipe ? nullptr : +seek, this, is_pipe ? -1 : std::ssize(bytes)};
    }
};

DetileLayout any_layout(FuzzedDataProvider &data)
{
    DetileLayout layout{detile_tiling_at(data.ConsumeIntegralInRange(0, 31))};
    layout.width = data.ConsumeIntegralInRange(2, 200);
    layout.height = data.ConsumeIntegralInRange(2, 140);
    return layout;
}

/// Raw bytes would be refuted at a glance, so the input also draws pictures and tiles them.
Bytes make_dump(FuzzedDataProvider &data, DetileLayout layout)
{
    Bytes dump;
    if (!layout.tiling || detile_layout_complete(&layout, nullptr) != DETILE_OK)
        return data.ConsumeRemainingBytes<uint8_t>();
    DetilePicture picture;
    Bytes samples(detile_picture_packed(nullptr, DETILE_FORMAT_YUV420P, layout.width, layout.height,
                                        nullptr));
    detile_picture_packed(&picture, DETILE_FORMAT_YUV420P, layout.width, layout.height,
                          samples.data());
    for (int frames = data.ConsumeIntegralInRange(1, 6); frames > 0; frames--) {
        const Bytes wave = data.ConsumeBytes<uint8_t>(data.ConsumeIntegralInRange(1, 32));
        const size_t luma = static_cast<size_t>(layout.width) * layout.height;
        const size_t stretch = data.ConsumeIntegralInRange(1, 16);
        const bool is_gray = data.ConsumeBool();
        for (size_t i = 0; i < samples.size(); i++) {
            const size_t width = i < luma ? layout.width : (layout.width + 1) / 2;
            const size_t at = i < luma ? i : i - luma;
            const size_t phase = (at % width + at / width) * (i < luma ? 1 : 2) / stretch;
            samples[i] = wave.empty() || (is_gray && i >= luma) ? 128 : wave[phase % wave.size()];
        }
        const auto size = static_cast<size_t>(layout.frame_bytes);
        dump.resize(dump.size() + size);
        detile_tile(&dump[dump.size() - size], size, &picture, &layout, nullptr, nullptr);
    }
    // Lost bytes, and a header.
    const auto first =
        dump.begin() + data.ConsumeIntegralInRange<ptrdiff_t>(0, std::ssize(dump) / 2);
    dump.erase(first, first + data.ConsumeIntegralInRange<ptrdiff_t>(0, std::ssize(dump) / 8));
    dump.insert(dump.begin(), data.ConsumeIntegralInRange<size_t>(0, 100), 0);
    dump.resize(dump.size() - data.ConsumeIntegralInRange<size_t>(0, dump.size() / 2));
    return dump;
}

void require_expected(DetileStatus status)
{
    require(status != DETILE_ERROR_INTERNAL && status != DETILE_ERROR_IO &&
                status != DETILE_ERROR_MEMORY,
            "only the data or the request is blamed");
}

void probe(const DetileLayout &request, const Bytes &dump, bool is_pipe)
{
    Source source{dump};
    const DetileInput input = source.input(is_pipe);
    DetileProbe *probe = nullptr;
    require_expected(detile_probe_open(&probe, &request, &input, nullptr));
    if (!probe)
        return;
    const DetileCandidate *best = detile_probe_candidate(probe, 0);
    require(best != nullptr, "there is a candidate");
    const bool is_sure = detile_probe_verdict(probe) <= DETILE_VERDICT_LINEAR;
    require(!is_sure ||
                (best->standing == DETILE_STANDING_BEST && best->fault == DETILE_FAULT_NONE),
            "a winner has no fault");
    for (size_t rank = 0; const DetileCandidate *next = detile_probe_candidate(probe, rank);
         rank++) {
        require(next->score >= 0 && next->score <= 1, "scores are in range");
        require(!is_sure || next->standing != DETILE_STANDING_POSSIBLE, "a winner has no rival");
        require(next->skip_bytes >= 0 &&
                    next->skip_bytes + next->frame * next->layout.frame_bytes < std::ssize(dump),
                "the judged frame exists");
    }
    const DetileLayout &layout = best->layout;
    Bytes samples(detile_picture_packed(nullptr, DETILE_FORMAT_YUV420P, layout.width, layout.height,
                                        nullptr));
    DetilePicture picture;
    detile_picture_packed(&picture, DETILE_FORMAT_YUV420P, layout.width, layout.height,
                          samples.data());
    require(detile_probe_draw(probe, 0, &picture) == DETILE_OK, "the best can be drawn");
    detile_probe_close(probe);
}

void read(const DetileLayout &request, const Bytes &dump, bool is_pipe, bool resync)
{
    Source source{dump};
    const DetileInput input = source.input(is_pipe);
    const DetileReaderOptions options{resync};
    DetileReader *reader = nullptr;
    require_expected(detile_reader_open_with(&reader, &request, &input, &options, nullptr));
    if (!reader)
        return;
    const DetileLayout &layout = *detile_reader_layout(reader);
    Bytes frame(static_cast<size_t>(layout.frame_bytes));
    DetilePicture picture;
    Bytes samples(detile_picture_packed(nullptr, DETILE_FORMAT_YUV420P, layout.width, layout.height,
                                        nullptr));
    detile_picture_packed(&picture, DETILE_FORMAT_YUV420P, layout.width, layout.height,
                          samples.data());
    DetileOptions whole{};
    whole.owns_padding = 1;

    DetileStatus status = DETILE_OK;
    for (int64_t last = -1, index = 0;
         (status = detile_reader_read(reader, frame.data(), frame.size(), &index)) == DETILE_OK;
         last = index) {
        require(resync ? index > last : index == last + 1, "only resync leaves frames out");
        require(memmem(dump.data(), dump.size(), frame.data(), frame.size() / 3) != nullptr,
                "a frame is bytes of the input");
        require(detile_untile(&picture, frame.data(), frame.size(), &layout, &whole, nullptr) ==
                    DETILE_OK,
                "a measured layout is a valid one");
    }
    require_expected(status);
    detile_reader_close(reader);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    FuzzedDataProvider data(bytes, size);
    const DetileLayout truth = any_layout(data);
    DetileLayout request = data.ConsumeBool() ? truth : any_layout(data);
    if (data.ConsumeBool())
        request.tiling = nullptr;
    if (data.ConsumeIntegralInRange(0, 7) == 7)
        request.stride = data.ConsumeIntegralInRange(0, 1024);
    if (data.ConsumeIntegralInRange(0, 7) == 7)
        request.width = request.height = 0;
    const int way = data.ConsumeIntegralInRange(0, 2);
    const bool is_pipe = data.ConsumeBool();

    const bool resync = data.ConsumeBool();

    const Bytes dump = make_dump(data, truth);
    if (way == 0)
        probe(request, dump, is_pipe);
    else if (way == 1)
        read(request, dump, is_pipe, resync);
    else if (!dump.empty())
        require_expected(
            detile_layout_from_frame(&request, dump.data(), dump.size(), is_pipe, nullptr));
    return 0;
}
