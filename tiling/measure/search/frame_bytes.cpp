// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/frame_bytes.hpp"

#include "base/bytes.hpp"
#include "tiling/measure/first_picture.hpp"
#include "tiling/measure/search/chroma_kind.hpp"
#include "tiling/measure/search/chroma_offset.hpp"
#include "tiling/measure/search/placement.hpp"
#include "tiling/measure/search/resemblance.hpp"
#include "tiling/measure/search/rules.hpp"

namespace detile::measure::search {
namespace {

/// What follows a picture in its buffer may be half as large again as the picture, or a page.
constexpr int64_t greatest_percent = 250;
/// The next frame may show another scene, but its borders break where this one's do: it has at
/// least this share of this one's fit, and with the second share the search ends.
constexpr float least_share = 0.35F;
constexpr float convincing_share = 0.8F;
/// Every packing repeats a flat colour after this many bytes.
constexpr size_t flat_period = 80;
/// A file's size suggests frame sizes only when few of them divide it.
constexpr size_t most_divisors = 8;

/// The sizes in a range of which `total` is a whole number.
std::vector<int64_t> divisors(int64_t total, int64_t least, int64_t greatest)
{
    std::vector<int64_t> found;
    // A file of millions of frames is divided by too many sizes to tell anything.
    constexpr int64_t most_frames = 1 << 20;
    for (int64_t frames = total / least; frames > 0 && frames < most_frames; frames--) {
        if (total / frames > greatest)
            break;
        if (total % frames == 0)
            found.push_back(total / frames);
    }
    return found.size() <= most_divisors ? found : std::vector<int64_t>();
}

class FrameSearch {
public:
    FrameSearch(Window &window, const DetileLayout &layout, int64_t origin)
        : window_(window), layout_(layout), origin_(origin), planes_(window, layout, origin),
          bare_(bare_frame_bytes(layout)),
          greatest_(bare_ * greatest_percent / 100 + page_padding(bare_))
    {
        // Only the rules that put the planes where they are.
        DetileLayout request = layout;
        if (!has_no_chroma_plane(tiling_of(layout)))
            request.buffer_height = 0;
        DetileLayout unpadded{layout.tiling, layout.width, layout.height};
        std::vector<Candidate> rules = rules_for(unpadded);
        std::erase_if(rules, [&](const Candidate &rule) {
            const auto pitch = pitch_field(tiling_of(layout));
            return rule.layout.*pitch != layout.*pitch ||
                   rule.layout.chroma_offset != layout.chroma_offset;
        });
        std::ranges::copy(rules_for(request), std::back_inserter(rules));
        rules.push_back({layout, nullptr});
        rules.back().layout.frame_bytes = bare_;
        guesses_ = values_of(rules, &DetileLayout::frame_bytes);
        std::erase_if(guesses_, [&](int64_t bytes) { return bytes < bare_; });
    }

    std::optional<int64_t> next_frame()
    {
        const Planes sought = between_bars();
        const bool has_bars = sought.luma().start() != origin_;
        const std::span<const Raster> placed = std::span(sought.all).first(2);
        const ChromaKind kind = chroma_kind(planes_);
        const Bits most = most_line_start(planes_.luma());
        Borders own = borders_of(placed, most);
        // Only the start of the data lies above the first frame, which says nothing of the next.
        const bool is_seamless = has_no_chroma_plane(planes_.luma().tiling());
        if (is_seamless && !has_bars)
            own.start = own.corner = 0;

        Search search{.least = least(),
                      .greatest = greatest_,
                      .guesses = guesses_,
                      .convincing = convincing_share * own.fit(),
                      .most_line_start = most};
        if (const auto size = window_.evidence().size()) {
            for (const int64_t total : {*size - origin_, *size})
                std::ranges::copy(divisors(total, bare_, greatest_),
                                  std::back_inserter(search.guesses));
        }
        std::ranges::copy(divisors(origin_, bare_, greatest_), std::back_inserter(search.guesses));
        search.weigh = [&](int64_t bytes) -> std::optional<Bits> {
            if (!window_.reach(origin_ + bytes + least()))
                return std::nullopt;
            const ChromaKind next = chroma_kind(planes_.moved(bytes, bytes));
            if (!is_chroma(next) && next != kind)
                return std::nullopt;
            // Where nothing need lie between frames, the edge of a letterbox looks like a frame's
            // start. But then it looks so in this frame too.
            if (is_seamless && !has_bars && bytes > bare_ && bytes < 2 * bare_ &&
                borders_after(placed, bytes - bare_, most).fit() + favour_of_guess >
                    borders_after(placed, bytes, most).fit())
                return std::nullopt;
            return 0;
        };
        const std::optional<Placement> found = place(window_, placed, search);
        if (!found || found->fit < least_share * own.fit() - favour_of_guess)
            return std::nullopt;
        return is_seamless ? by_resemblance(found->move) : found->move;
    }

    /// For the last frame of a dump, after black ones.
    std::optional<int64_t> previous_frame() const
    {
        std::vector<int64_t> sizes = guesses_;
        std::erase_if(sizes, [&](int64_t bytes) { return origin_ % bytes != 0; });
        if (origin_ < bare_)
            return std::nullopt;
        std::ranges::copy(divisors(origin_, bare_, greatest_), std::back_inserter(sizes));
        // After a header, the true size divides nothing.
        if (!sizes.empty())
            std::ranges::copy(guesses_, std::back_inserter(sizes));
        std::optional<Placement> best;
        for (const int64_t bytes : sizes) {
            const Bits fit = borders_after(std::span(planes_.all).first(2), -bytes).fit();
            if (!best || fit > best->fit + favour_of_guess)
                best = {bytes, fit};
        }
        return best ? std::optional(best->move) : std::nullopt;
    }

    /// Any size gives the same picture if there is only one. The rest is a part of the next frame
    /// if one is seen to start or a rule has it so, and otherwise this one's padding.
    std::optional<int64_t> only_frame()
    {
        window_.reach(origin_ + greatest_ + bare_);
        const std::optional<int64_t> size = window_.evidence().size();
        if (!size || *size > window_.end())
            return std::nullopt;
        const int64_t rest = *size - origin_;
        if (rest < bare_ || std::ranges::count(guesses_, rest) > 0)
            return std::max(rest, least());
        if (is_filler_from(origin_ + bare_, rest - bare_))
            return rest;

        const Search start{.least = std::max(bare_, rest / 2 + 1),
                           .greatest = rest - 1,
                           .guesses = guesses_,
                           .convincing = plain_fit};
        const std::optional<Placement> found = place(window_, {&planes_.luma(), 1}, start);
        if (found && borders_after({&planes_.luma(), 1}, found->move).start > 1)
            return found->move;
        for (const int64_t bytes : guesses_) {
            if (bytes < rest && rest < 2 * bytes && !is_filler_from(origin_ + bytes, 1))
                return bytes;
        }
        return rest < 2 * bare_ ? std::optional(rest) : std::nullopt;
    }

private:
    /// Where frames run straight on, a bar hides a frame's start and its inner edge looks like one.
    /// But the frame that a rule gives is then much more like this one.
    int64_t by_resemblance(int64_t found) const
    {
        constexpr double surely = 8;
        const Raster &luma = planes_.luma();
        const Axis axis = pitch_axis(luma.tiling());
        if (!is_black_bar(luma, axis, 0))
            return found;
        for (const int64_t bytes : guesses_) {
            Raster next = luma;
            next.move(bytes);
            if (bytes < found && is_black_bar(next, axis, 0) &&
                nearer_by(luma, bytes, found) > surely)
                return bytes;
        }
        return found;
    }

    /// In M420, one frame's letterbox runs on into the next's. Only what lies between bars breaks.
    Planes between_bars() const
    {
        const Raster &luma = planes_.luma();
        int rows = 0;
        if (luma.tiling().arrangement == Arrangement::interleaved) {
            while (3 * rows < layout_.height && is_black_bar(luma, Axis::rows, rows + 1))
                rows += 2;
        }
        if (3 * rows >= layout_.height)
            return planes_;
        DetileLayout inner = layout_;
        inner.height -= 2 * rows;
        return {window_, inner, origin_ + rows / 2 * luma.step(Axis::rows)};
    }

    /// Some buffers end within the last row of chroma tiles.
    int64_t least() const
    {
        const Tiling &tiling = planes_.luma().tiling();
        if (tiling.arrangement != Arrangement::rows)
            return bare_;
        return layout_.chroma_offset + layout_.stride * divide_up(layout_.height, 2);
    }

    bool is_filler_from(int64_t offset, int64_t bytes) const
    {
        constexpr int tries = 64;
        int fillers = 0;
        for (int i = 0; i < tries; i++) {
            const int64_t at = offset + bytes * i / tries;
            const Bytes some = window_.bytes(at, at + 2 * flat_period);
            const bool is_zero = std::ranges::count(some, 0) == std::ssize(some);
            const bool is_flat = some.size() > flat_period &&
                                 std::ranges::equal(some.subspan(flat_period),
                                                    some.first(some.size() - flat_period));
            fillers += is_zero || (!is_flat && !is_smooth(some)) ? 1 : 0;
        }
        return 8 * fillers > 7 * tries;
    }

    Window &window_;
    const DetileLayout &layout_;
    int64_t origin_;
    Planes planes_;
    int64_t bare_;
    int64_t greatest_;
    std::vector<int64_t> guesses_;
};

} // namespace

std::optional<int64_t> measure_frame_bytes(Window &window, const DetileLayout &layout,
                                           int64_t origin)
{
    FrameSearch search(window, layout, origin);
    if (const std::optional<int64_t> bytes = search.next_frame())
        return bytes;
    if (const std::optional<int64_t> bytes = search.previous_frame())
        return bytes;
    return search.only_frame();
}

} // namespace detile::measure::search
