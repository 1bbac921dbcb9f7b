// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/measure/search/step_watch.hpp"

#include "tiling/measure/search/chroma_kind.hpp"
#include "tiling/measure/search/chroma_offset.hpp"
#include "tiling/measure/search/corner.hpp"
#include "tiling/measure/search/placement.hpp"
#include "tiling/measure/search/resemblance.hpp"
#include "tiling/measure/search/tile_phase.hpp"

#include <utility>

namespace detile::measure::search {
namespace {

/// The segments of each border that are taken from every frame, and when those have changed.
constexpr int pulse_segments = 3;
constexpr int check_segments = 48;
/// A change of this much from one frame to the next is more than motion usually makes.
constexpr Bits pulse_change = 0.6F;
/// All the segments are taken at least this often, which follows a fade and catches a faint slip.
constexpr int64_t check_interval = 64;
/// A break that is weaker than this is not missed, and one that keeps this share is not gone.
constexpr Bits least_break = 0.5F;
constexpr float kept_share = 0.45F;
constexpr Bits new_seams = 0.3F;
/// Moving colour seldom jumps by this much, and then hardly ever to Cb and Cr that are equal.
constexpr int corner_jump = 8;
/// After a false alarm by such a cue. An alarm costs as much as a few dozen frames.
constexpr int64_t least_ignored = 2;
constexpr int64_t most_ignored = 4096;
/// The top of a frame, by which it is told whether the loss came before it or in it.
constexpr int head_rows = 32;

/// M420 has no start of chroma to miss, but its rows of chroma have their own left edge.
Bits chroma_start(const Planes &planes, int segments)
{
    const bool is_woven = planes.luma().tiling().arrangement == Arrangement::interleaved;
    return start_break(first_chroma(planes), is_woven ? Axis::columns : Axis::rows, segments);
}

Bits line_start(const Planes &planes, int segments)
{
    Raster luma = planes.luma();
    // Nothing lies above SAND's first column, so that would break wherever it started.
    if (luma.tiling().has_columns())
        luma.move(luma.step(Axis::columns));
    return start_break(luma, other(pitch_axis(luma.tiling())), segments);
}

Bits seams(const Planes &planes, int segments)
{
    return seam_excess(planes.luma(), Axis::rows, segments) +
           seam_excess(planes.luma(), Axis::columns, segments);
}

/// The part of luma that comes first in memory.
Raster head_of(const Window &window, DetileLayout layout, int64_t origin)
{
    const Tiling &tiling = tiling_of(layout);
    if (tiling.has_columns())
        layout.width = std::min(layout.width, static_cast<int>(samples_in(tiling, column_bytes)));
    else
        layout.height = std::min(layout.height, std::max(head_rows, tiling.luma_tile_rows));
    return {window, layout, Component::luma, origin};
}

/// Where the next frame starts if a driver has dropped one buffer, which is a power of two in size.
std::vector<int64_t> moves_after_lost_buffers(int64_t frame_bytes)
{
    constexpr int64_t page = 4096;
    std::vector<int64_t> moves;
    for (int64_t lost = page; lost < frame_bytes; lost *= 2)
        moves.push_back(frame_bytes - lost);
    return moves;
}

bool holds_frame(const Window &window, const DetileLayout &layout, int64_t origin)
{
    return origin >= 0 &&
           origin + std::min(bare_frame_bytes(layout), layout.frame_bytes) <= window.end();
}

/// Which frames a loss has broken, counted from the one at `alarm`; nothing if it lies after that.
std::optional<Slip> date_loss(const Window &window, const DetileLayout &layout, int64_t alarm,
                              int64_t lost, Bits most)
{
    const int64_t step = layout.frame_bytes;
    const auto holds = [&](int64_t move) { return holds_frame(window, layout, alarm + move); };
    // If the loss came later, the top of this frame is like that of the next true one. Otherwise
    // it is like what lies a whole frame on.
    const Raster head = head_of(window, layout, alarm);
    const int64_t next = step - lost;
    const auto head_fit = [&](int64_t move) {
        const Borders borders = borders_after({&head, 1}, move, most);
        return borders.start + borders.corner;
    };
    // If the next frame starts in its place, the loss is in that one, and it has its own alarm.
    if (holds(step) && head_fit(step) > head_fit(next) + plain_break &&
        head_fit(step) > head_fit(0) / 2 && !has_no_chroma_plane(head.tiling()))
        return std::nullopt;
    const auto phase = [&](int64_t move) {
        return borders_after({&head, 1}, move, most).phase_fit();
    };
    // What a bit of the head's phase is worth, in standard deviations.
    constexpr double deviations_per_bit = 6;
    const double for_later =
        nearer_by(head, next, step) +
        deviations_per_bit * (std::abs(phase(0) - phase(step)) - std::abs(phase(0) - phase(next)));
    // A black top tells nothing, and then the frame that raised the alarm is the likelier.
    constexpr double undecided = 3;
    // With the frame before at hand, this one's own corner shows it, however soon the loss came.
    const auto corner = [&](int64_t move) { return borders_after({&head, 1}, move, most).corner; };
    const bool has_corner = alarm > 0 && corner(0) > std::max(least_corner, corner(next) * 3 / 4);
    Slip slip{has_corner || for_later > -undecided ? 0 : -1, 1, lost};

    // The frame after the broken one has lost its top if the loss took in the border between them.
    const int64_t resumed = next + slip.first_broken * step;
    const auto start = [&](int64_t move) { return borders_after({&head, 1}, move, most).start; };
    if (holds(resumed) && holds(resumed + step) &&
        start(resumed) + plain_break / 2 < start(resumed + step))
        slip.broken = 2;
    return slip;
}

} // namespace

StepWatch::StepWatch(const DetileLayout &layout)
    : layout_(layout), frame_(std::in_place, Bytes(), HeldEvidence::Part::one_frame),
      window_(*frame_, 0), planes_(window_, layout, 0)
{
}

void StepWatch::show(Bytes frame)
{
    window_ = Window(frame_.emplace(frame, HeldEvidence::Part::one_frame), 0);
    window_.reach(std::ssize(frame));
}

StepWatch::Breaks StepWatch::read_all() const
{
    const bool has_corner = !has_no_chroma_plane(planes_.luma().tiling());
    return {chroma_start(planes_, check_segments), line_start(planes_, check_segments),
            seams(planes_, check_segments), has_corner ? corner_break(first_chroma(planes_)) : 0};
}

/// It takes only the cues that this picture has, and one that has changed is taken again in full.
bool StepWatch::has_pulse_changed()
{
    const auto has_fallen = [&](Bits Breaks::*border, auto measure) {
        if (usual_.*border <= least_break)
            return false;
        const Bits last = std::exchange(pulse_.*border, measure(planes_, pulse_segments));
        return last - pulse_.*border > pulse_change;
    };
    const bool has_chroma_fallen = has_fallen(&Breaks::chroma_start, chroma_start);
    const bool have_lines_fallen = has_fallen(&Breaks::line_start, line_start);
    if (has_chroma_fallen ||
        (have_lines_fallen && line_start(planes_, quick_segments) < usual_.line_start * 2 / 3))
        return true;
    // Tiles that are out of phase can leave both breaks in place.
    const Bits last = std::exchange(pulse_.seams, seams(planes_, pulse_segments));
    return pulse_.seams - last > pulse_change &&
           seams(planes_, quick_segments) > usual_.seams + new_seams;
}

bool StepWatch::starts_exactly() const
{
    const Raster &chroma = first_chroma(planes_);
    return !has_no_chroma_plane(chroma.tiling()) &&
           chroma.tiling().arrangement != Arrangement::z_order &&
           corner_break(chroma) > std::max(least_corner, usual_.corner * 2 / 3) &&
           plainest_corner(chroma) == 0 && out_of_phase(chroma) == 0;
}

/// Where frames run straight on, a loss of whole lines leaves every break within a frame in its
/// place. But each frame then goes on with the picture of the one before.
bool StepWatch::has_lost_its_start()
{
    const Raster &luma = planes_.luma();
    if (!has_no_chroma_plane(luma.tiling()))
        return false;
    const Axis axis = pitch_axis(luma.tiling());
    const auto count = static_cast<int>(last_line_.size());
    Bits start = 0;
    for (int i = 0; i < count; i++) {
        const int from = spread(i + 1, count + 2, luma.length(axis));
        const Segment first = luma.segment(axis, 0, from);
        Segment &last = last_line_[static_cast<size_t>(i)];
        start += join_cost(first, last) - join_cost(first, luma.segment(axis, 1, from));
        last = luma.segment(axis, luma.lines(axis) - 1, from);
    }
    start /= static_cast<float>(count);
    // So few samples must fall a long way, or grain would ask for a search in every other frame.
    const bool is_lost = usual_start_ > plain_break * 2 / 3 && start < usual_start_ / 3;
    usual_start_ = frames_ == 0              ? 0
                   : frames_ == 1 || is_lost ? start
                                             : (3 * usual_start_ + start) / 4;
    return is_lost;
}

bool StepWatch::has_lost_a_break(const Breaks &reading) const
{
    const auto is_gone = [&](Bits Breaks::*border) {
        return usual_.*border > least_break && reading.*border < kept_share * usual_.*border;
    };
    return is_gone(&Breaks::chroma_start) || is_gone(&Breaks::line_start) ||
           (usual_.corner > least_corner && is_gone(&Breaks::corner)) ||
           reading.seams > usual_.seams + new_seams;
}

/// Whatever is lost, a frame's last chroma is replaced by padding or by the next frame's luma.
bool StepWatch::has_lost_its_corner()
{
    const auto last_of = [](const Raster &plane) {
        return plane.segment(Axis::rows, plane.lines(Axis::rows) - 1,
                             spread(1, 2, plane.length(Axis::rows)));
    };
    const Segment cb = last_of(planes_.cb());
    const int mean = mean_of(cb);
    const int before = std::exchange(corner_, mean);
    const bool is_one_signal = std::abs(mean - mean_of(last_of(planes_.cr()))) <= corner_jump / 2;
    return std::abs(mean - before) > corner_jump && std::abs(mean - no_colour) > corner_jump &&
           is_one_signal && !is_noise(cb);
}

StepWatch::Alarm StepWatch::see(Bytes frame)
{
    show(frame);
    const bool has_lost_start = has_lost_its_start();
    const bool has_lost_corner =
        (has_lost_its_corner() || has_lost_start) && frames_ >= std::max<int64_t>(heeded_from_, 1);
    if (has_lost_corner) {
        ignored_frames_ = std::clamp(4 * ignored_frames_, least_ignored, most_ignored);
        heeded_from_ = frames_ + ignored_frames_;
    }
    const bool has_changed = has_pulse_changed() || has_lost_corner;
    const bool is_first = frames_ == 0;
    if (frames_++ % check_interval != 0 && !has_changed)
        return Alarm::none;

    checks_++;
    const Breaks reading = read_all();
    // Frames of half the size have chroma start in the same place, but their tiles do not join.
    const bool has_new_seams = reading.seams > usual_.seams + 2 * new_seams;
    const bool is_suspect = !is_first && (has_lost_corner || has_new_seams ||
                                          (has_lost_a_break(reading) && !starts_exactly()));
    // Whether or not the search finds a slip, it is not asked twice about the same scene.
    if (is_first) {
        pulse_ = {chroma_start(planes_, pulse_segments), line_start(planes_, pulse_segments),
                  seams(planes_, pulse_segments)};
    }
    // A loss in mid-frame takes a break away over two frames, so it is forgotten only slowly.
    constexpr float remembered = 0.85F;
    const auto follow = [&](Bits Breaks::*border) {
        return std::max(reading.*border, is_suspect ? 0 : remembered * usual_.*border);
    };
    usual_ = {follow(&Breaks::chroma_start), follow(&Breaks::line_start), reading.seams,
              follow(&Breaks::corner)};
    if (!is_suspect) {
        most_line_start_ = most_line_start(planes_.luma());
        had_bar_ = starts_with_bar(planes_.luma());
        return Alarm::none;
    }
    return has_changed ? Alarm::now : Alarm::late;
}

std::optional<Slip> StepWatch::find_slip(Bytes frames, int64_t alarm) const
{
    const DetileLayout &layout = layout_;
    HeldEvidence evidence(frames, HeldEvidence::Part::one_frame);
    Window window(evidence, 0);
    window.reach(std::ssize(frames));
    const int64_t step = layout.frame_bytes;
    const int64_t bare = std::min(bare_frame_bytes(layout), step);
    const Planes planes(window, layout, alarm);
    const std::span<const Raster> placed = std::span(planes.all).first(2);
    const auto exists = [&](int64_t move) { return holds_frame(window, layout, alarm + move); };

    // After a cut to a picture with bars at its sides, the edge of one must not count.
    const Raster next_luma = planes.moved(exists(step) ? step : 0, 0).luma();
    const Bits most = !starts_with_bar(next_luma) ? plain_break
                      : had_bar_                  ? most_line_start_
                                                  : most_line_start(next_luma);

    // A frame starts once in any range of its own length.
    const int64_t greatest = std::min(step * 3 / 2, window.end() - alarm - bare);
    const std::optional<Placement> found =
        place(window, placed,
              {.least = std::max(greatest - step, -alarm),
               .greatest = greatest,
               .guesses = moves_after_lost_buffers(step),
               .convincing = std::numeric_limits<Bits>::infinity(),
               .wants_first = false,
               .most_line_start = most,
               .weigh = [&](int64_t move) {
                   return is_chroma(chroma_kind(planes.moved(move, move))) ? std::optional<Bits>(0)
                                                                           : std::nullopt;
               }});
    if (!found || found->move % step == 0)
        return std::nullopt;
    const int64_t lost = step - (found->move + step) % step;

    // The last whole frame must be better there than in step. Where frames run straight
    // on, the edge of a letterbox would pass for a frame's start, so there only the phase counts.
    const Tiling &tiling = planes.luma().tiling();
    const auto fit = [&](int64_t move) {
        const Borders borders = borders_after(placed, move, most);
        const bool has_chroma = is_chroma(chroma_kind(planes.moved(move, move)));
        Raster luma = planes.luma();
        luma.move(move);
        const Axis axis = pitch_axis(tiling);
        const bool is_at_bar = has_no_chroma_plane(tiling) &&
                               (is_black_bar(luma, axis, -1) || is_black_bar(luma, axis, 0));
        return (is_at_bar ? borders.phase_fit() : borders.fit()) - (has_chroma ? 0 : 1);
    };
    const int64_t last = exists(found->move + step) ? found->move + step : found->move;
    const int64_t in_step = exists(last + lost) ? last + lost : last + lost - step;
    // In phase, a horizon can break nearly as well as a frame does.
    const bool is_in_phase =
        has_no_chroma_plane(tiling) && lost % planes.luma().step(pitch_axis(tiling)) == 0;
    if (fit(last) < fit(in_step) + (is_in_phase ? plain_break / 2 : favour_of_guess))
        return std::nullopt;

    return date_loss(window, layout, alarm, lost, most);
}

} // namespace detile::measure::search
