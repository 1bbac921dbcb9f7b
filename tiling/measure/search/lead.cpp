// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/lead.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/search/starts.hpp"
#include "tiling/measure/sheet.hpp"

#include <set>

namespace detile::measure::search {
namespace {

/// Without a size, the bytes that are looked at: two rows of Amphion's tiles at 4K.
constexpr int64_t blind_bytes = 1 << 20;
/// What finding a pitch takes, in coded samples.
constexpr int64_t pitch_cost = 1'000'000;

/// In the luma that begins to show at `picture`.
Range load_picture(Window &window, const DetileLayout &request, int64_t picture)
{
    const int64_t bytes =
        request.width == 0 ? blind_bytes : int64_t{request.width} * request.height;
    // A join needs two whole rows of tiles, and Amphion's are 128 high.
    window.reach(picture + 2 * bytes + int64_t{4} * 128 * request.width);
    return {picture, picture + std::min(bytes * 7 / 8, (window.end() - picture) * 2 / 3)};
}

/// Whether most of a row, some way down from the top, lies below a quarter of the range.
bool is_dark_at(const Window &window, const Channel &channel, int64_t origin, int row)
{
    Sheet sheet(window, channel, origin);
    Line line(sheet.columns());
    sheet.read(std::min(row, channel.height / 2), line);
    const int quarter = 1 << (sheet.depth() - 2);
    return 8 * std::count_if(line.data(), line.data() + sheet.columns(),
                             [&](int sample) { return sample < quarter; }) >
           5 * sheet.columns();
}

/// The last start before the picture may be the edge of a letterbox, so the one before counts too.
std::vector<Start> starts_before(const Starts &starts, const Lead &lead, int64_t picture)
{
    const int cell = starts.grid().cell_bytes;
    // The black bars above a wide film take up to a quarter of the picture, and a title more.
    const int64_t first = std::max<int64_t>(picture - rough_luma_bytes(lead.request) * 3 / 4, 0);
    std::vector<Start> found =
        starts.peaks({lead.pitch.start + round_down(first + cell - lead.pitch.start, cell) - cell,
                      picture + block_bytes + starts.band()});
    if (found.empty())
        return found;
    const Bits highest = std::ranges::max(found, {}, &Start::rise).rise;
    std::erase_if(found, [&](Start start) { return start.rise < highest / 4; });
    // A block that is partly junk may seem to show a picture a little too early.
    const auto later = std::ranges::upper_bound(found, picture + block_bytes, {}, &Start::at);
    const bool is_early =
        later != found.end() && (later == found.begin() || later->rise > later[-1].rise);
    found = std::vector(later - std::min<ptrdiff_t>(later - found.begin(), 2),
                        later + (is_early ? 1 : 0));
    return found;
}

/// The few that rise most. Some are the starts of chroma.
std::vector<Start> starts_after(Window &window, const Starts &starts, const Lead &lead,
                                int64_t picture)
{
    constexpr size_t most = 4;
    const int64_t luma = rough_luma_bytes(lead.request);
    window.reach(picture + 3 * luma);
    std::vector<Start> found =
        starts.search(Range{picture, picture + 2 * luma}.within(window.range()), luma / 2);
    std::erase_if(found, [&](Start start) {
        return start.rise < plain_rise / 2 || start.at < picture + starts.band();
    });
    std::ranges::stable_sort(found, std::greater(), &Start::rise);
    found.resize(std::min(found.size(), most));
    return found;
}

std::vector<int64_t> origins_of(Window &window, const Lead &lead, Look look, Effort &effort)
{
    if (window.evidence().is_one_frame())
        return {0};
    const Starts starts(window, lead.request, Part::luma);
    std::vector<int64_t> origins;
    if (look.is_first && look.picture < rough_luma_bytes(lead.request) * 3 / 4)
        origins.push_back(0);
    if (look.is_first && look.picture < longest_header && window.start() == 0) {
        const int64_t header = starts.after_filler(0, longest_header);
        if (Range{4, longest_header}.holds(header))
            origins.push_back(at_whole_sample(window, lead.request, Part::luma, header, effort));
    }
    const std::vector<Start> found = look.is_first
                                         ? starts_before(starts, lead, look.picture)
                                         : starts_after(window, starts, lead, look.picture);
    // The chroma of the last black frame starts as plainly as the bar of a letterbox.
    const auto is_chroma = [&](int64_t at) {
        const Reading plane =
            endless_plane({&tiling_of(lead.request)}, lead.pitch.value, at, starts.band());
        return look.is_first && at + starts.band() + block_bytes < look.picture &&
               !is_dark_at(window, plane.channels()[0], at, 0);
    };
    for (const Start &start : found) {
        std::vector<int64_t> near;
        for (const int64_t at : starts.pinned(start.at)) {
            near.push_back(at == 0 ? 0
                                   : at_whole_sample(window, lead.request, Part::luma, at, effort));
            // Most frames start at a whole word.
            near.push_back(round_down(near.back() + 2, 4));
        }
        for (const int64_t at : near) {
            // No header is shorter than a word, while the first column is often unlike the rest.
            if (at >= window.start() && !Range{1, 4}.holds(at) &&
                (&start == &found.back() || !is_chroma(at)) && std::ranges::count(origins, at) == 0)
                origins.push_back(at);
        }
    }
    return origins;
}

std::vector<Lead> leads_of_pitches(Window &window, std::span<const DetileLayout> requests,
                                   Range picture, Look look, Effort &effort)
{
    // Many tilings differ only in what their cells hold.
    struct Known {
        Grid grid;
        Pitches allowed;
        std::vector<Pitch> found;
    };
    std::vector<Known> known;
    std::vector<Lead> leads;
    for (const DetileLayout &request : requests) {
        Known one{Grid(tiling_of(request)), Pitches(request, window.evidence().size()), {}};
        const auto same = std::ranges::find_if(known, [&](const Known &other) {
            return other.grid == one.grid && other.allowed == one.allowed;
        });
        one.found = same != known.end() ? same->found
                                        : measure_pitch(window, one.grid, one.allowed, picture);
        for (const Pitch &pitch : one.found) {
            if (!pitch.stands_out() && (requests.size() > 1 || request.width == 0))
                continue;
            Lead &lead = leads.emplace_back(Lead{request, pitch});
            lead.request.*pitch_field(tiling_of(request)) = pitch.value;
            // The next frame of a wrong pitch may lie far on, and a pipe must keep all that is
            // read.
            lead.origins =
                look.is_first ? origins_of(window, lead, look, effort) : std::vector{pitch.start};
        }
        known.push_back(std::move(one));
        effort.spend(pitch_cost);
    }
    std::erase_if(leads, [](const Lead &lead) { return lead.origins.empty(); });
    return leads;
}

/// For each byte.
Bits bits_of(const Lead &lead, const Window &window, Range judged, Effort &effort)
{
    const Format format{&tiling_of(lead.request)};
    const int64_t bands = 2 * Grid(*format.tiling).band(lead.pitch.value);
    Bits least = std::numeric_limits<Bits>::infinity();
    for (int64_t origin : lead.origins) {
        origin -= round_up(std::max<int64_t>(origin - judged.begin, 0), bands);
        least =
            std::min(least, plane_bits(format, lead.pitch.value, origin, window, judged, effort));
    }
    // Any two may differ by some hundreds of bits, which is then no more than a few percent.
    constexpr Bits slack = 10'000;
    return (least + slack) / static_cast<double>(judged.size() + 1);
}

/// The top of a frame may be too plain to tell. But further on lie chroma and other frames, which
/// are out of phase, so a lead counts by whichever suits it.
void keep_smoothest(std::vector<Lead> &leads, const Window &window, Range picture, Effort &effort)
{
    constexpr double hopeless = 1.05;
    constexpr size_t most = 12;
    constexpr Bits plain_contrast = 0.3;
    std::vector<Bits> bits(leads.size());
    for (const int64_t bytes :
         {std::min<int64_t>(picture.size() / 2, 64 << 10), picture.size() * 5 / 8}) {
        std::ranges::transform(leads, bits.begin(), [&](const Lead &lead) {
            return bits_of(
                lead, window,
                Range{0, bytes}.moved(picture.begin + std::min(2 * block_bytes, bytes / 4)),
                effort);
        });
        // Few rows of a wide pitch are sampled, so one that hardly stands out may be low by chance.
        Bits least = std::numeric_limits<Bits>::infinity();
        for (size_t i = 0; i < leads.size(); i++)
            least = std::min(least, bits[i] * (leads[i].pitch.contrast < plain_contrast ? 1.1 : 1));
        for (size_t i = 0; i < leads.size(); i++)
            leads[i].excess = std::min(leads[i].excess, bits[i] / least);
    }
    // Fields that have moved apart are smoother side by side.
    for (Lead &lead : leads) {
        for (const Lead &twice : leads) {
            if (twice.request.tiling == lead.request.tiling &&
                twice.pitch.value == 2 * lead.pitch.value &&
                twice.pitch.contrast < 2 * lead.pitch.contrast)
                lead.excess = std::min(lead.excess, twice.excess);
        }
    }
    std::ranges::stable_sort(leads, {}, &Lead::excess);
    for (size_t i = 0; i < leads.size(); i++)
        leads[i].is_smooth = leads[i].excess <= hopeless && i < most;
    // Junk and bars can outweigh the picture's bits, but its pitch still stands out.
    constexpr double outweighed = 1.3;
    constexpr int plainest = 3;
    const std::span near(leads.begin(),
                         std::ranges::upper_bound(leads, outweighed, {}, &Lead::excess));
    std::set<Bits> contrasts; // Tilings that have the same cells count once.
    for (const Lead &lead : near)
        contrasts.insert(lead.pitch.contrast);
    for (Lead &lead : near)
        lead.is_smooth |=
            std::distance(contrasts.upper_bound(lead.pitch.contrast), contrasts.end()) < plainest;
}

} // namespace

int64_t at_whole_sample(const Window &window, DetileLayout layout, Part part, int64_t at,
                        Effort &effort)
{
    constexpr double as_good = 1.03;
    constexpr Bits chance = 256;
    constexpr std::array moves{0, -1, 1, -2, 2};
    const Tiling &tiling = tiling_of(layout);
    if (tiling.depth == 8)
        return at;
    const Range top{at + 2, at + std::min<int64_t>(rough_luma_bytes(layout) / 4, 256 << 10)};
    std::array<Bits, moves.size()> bits{};
    std::ranges::transform(moves, bits.begin(), [&](int move) {
        // A whole word further on, only Cb and Cr have changed places.
        if (tiling.shape().has_words() && std::abs(move) == 2)
            return std::numeric_limits<Bits>::infinity();
        layout.frame_bytes = Window::max_bytes;
        const Reading reading =
            part == Part::luma
                ? endless_plane({&tiling}, layout.*pitch_field(tiling), at + move, top.size() + 4)
                : Reading{layout, nullptr, at + move - layout.chroma_offset};
        // Where the low bits are unused, a wrong cut gives a dark copy that is just as smooth.
        const bool is_dark =
            is_dark_at(window, reading.channels()[part == Part::luma ? 0 : 1], reading.header, 256);
        const Bits own = estimate(reading, window, top, 16 << 10, effort).bits();
        return is_dark ? 1.2 * own + 2 * chance : own;
    });
    const Bits enough = as_good * std::ranges::min(bits) + chance;
    return at + moves[std::ranges::find_if(bits, [&](Bits one) { return one <= enough; }) -
                      bits.begin()];
}

std::vector<Lead> find_leads(Window &window, std::span<const DetileLayout> requests, Look look,
                             Effort &effort)
{
    if (requests.empty())
        return {};
    const Range picture = load_picture(window, requests.front(), look.picture);
    std::vector<Lead> leads = leads_of_pitches(window, requests, picture, look, effort);
    keep_smoothest(leads, window, picture, effort);

    const Range top{picture.begin, picture.begin + picture.size() * 5 / 8};
    std::vector<Lead> kept;
    for (const Lead &lead : leads) {
        const Tiling &tiling = tiling_of(lead.request);
        // Packed formats are rough as plain rows, but have their pitch.
        if (!lead.is_smooth && !(&tiling == find_tiling("nv12") && lead.pitch.stands_out()))
            continue;
        const DetileLayout &request = *std::ranges::find(
            requests, &tiling, [](const DetileLayout &one) { return &tiling_of(one); });
        const Pitches allowed(request, window.evidence().size());
        for (const int64_t value : straightened(window, tiling, allowed, top, lead.pitch)) {
            const auto is_same = [&](const Lead &other) {
                return &tiling_of(other.request) == &tiling && other.pitch.value == value;
            };
            if (std::ranges::any_of(kept, is_same))
                continue;
            Lead &straight = kept.emplace_back(lead);
            straight.request.*pitch_field(tiling) = straight.pitch.value = value;
            if (look.is_first ? value != lead.pitch.value : lead.is_smooth)
                straight.origins = origins_of(window, straight, look, effort);
        }
    }
    return kept;
}

} // namespace detile::measure::search
