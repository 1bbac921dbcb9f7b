// SPDX-License-Identifier: BSD-2-Clause
#include "v4l2/timeline.hpp"

#include <cmath>

namespace detile::v4l2 {
namespace {

/// A bad cable can spoil every other frame for hours, so only the first faults are told singly.
constexpr int64_t faults_told = 10;

/// A longer step in the sequence is a counter that was reset, unless the time stamps bear it out.
constexpr int64_t longest_gap_on_trust = 1000;

/// A step of more than a day, at 25 frames a second, is a clock that was set.
constexpr double longest_gap = 25.0 * 86400;

/// Where only the stamps tell of a loss, the part of a period by which one may be late without it.
constexpr double stamp_jitter = 0.75;

std::string counted(int64_t count, const char *thing)
{
    return concat(count, ' ', thing, count == 1 ? "" : "s");
}

} // namespace

Timeline::Timeline(Rate rate, Pace pace, const Log &log)
    : period_(1e6 * rate.den / rate.num), pace_(pace), log_(log)
{
}

/// The frames between the last good one and this, whether they were lost or skipped. What a driver
/// says of a bad buffer is not asked.
int64_t Timeline::missing_before(const Delivery &delivery) const
{
    int64_t by_stamps = 0;
    if (pace_ != Pace::unknown && stamped_.time != 0 && delivery.stamp > stamped_.time) {
        const double periods = static_cast<double>(delivery.stamp - stamped_.time) / period_ -
                               static_cast<double>(place_.index - stamped_.index);
        if (periods < longest_gap)
            by_stamps = std::max<int64_t>(static_cast<int64_t>(periods - stamp_jitter), 0);
    }
    const int64_t by_sequence = int64_t{delivery.sequence - sequence_} - 1;
    if (by_sequence < 0 || by_sequence > std::max(longest_gap_on_trust, 2 * by_stamps))
        return std::max(by_stamps, skipped_since_);
    // cx18 numbers only the frames that it delivers.
    return pace_ == Pace::fixed ? std::max(by_sequence, by_stamps) : by_sequence;
}

/// Stamps jitter, and editors want a constant rate. So frames keep to the rate for as long as that
/// is within half a period of their stamps, and then start from a stamp again.
int64_t Timeline::steadied(int64_t stamp)
{
    const int64_t by_rate =
        anchor_.time + std::llround(static_cast<double>(place_.index - anchor_.index) * period_);
    if (frames_ > 0 && stamp <= stamped_.time)
        return by_rate;
    stamped_ = {place_.index, stamp};
    if (frames_ > 0 && pace_ != Pace::unknown &&
        2 * static_cast<double>(std::abs(by_rate - stamp)) < period_)
        return by_rate;
    anchor_ = stamped_;
    return stamp;
}

void Timeline::tell(const std::string &fault)
{
    if (++faults_ <= faults_told)
        log_.warning(fault, frames_ == 0 ? " at the start" : " after " + counted(frames_, "frame"),
                     faults_ == faults_told ? "; further faults are only counted" : "");
}

std::optional<DetileCaptureFrame> Timeline::add(const Delivery &delivery)
{
    if (delivery.kind != Delivery::Kind::frame) {
        const bool is_damaged = delivery.kind == Delivery::Kind::damaged;
        (is_damaged ? damaged_ : cut_short_)++;
        skipped_since_++;
        tell(is_damaged ? "skipped a damaged buffer" : "skipped a short buffer");
        return std::nullopt;
    }
    if (frames_ > 0) {
        const int64_t missing = missing_before(delivery);
        if (const int64_t lost = missing - skipped_since_; lost > 0) {
            tell(concat("a gap in the sequence: the driver lost ", counted(lost, "frame")));
            lost_ += lost;
        }
        place_.index += 1 + missing;
    }
    const int64_t time = steadied(delivery.stamp);
    place_.time = frames_++ > 0 ? std::max(time, place_.time + 1) : time;
    sequence_ = delivery.sequence;
    skipped_since_ = 0;
    return place_;
}

void Timeline::report() const
{
    std::vector<std::string> parts;
    if (damaged_ != 0)
        parts.push_back("skipped " + counted(damaged_, "damaged buffer"));
    if (cut_short_ != 0)
        parts.push_back("skipped " + counted(cut_short_, "short buffer"));
    if (lost_ != 0)
        parts.push_back("the driver lost " + counted(lost_, "frame"));
    if (!parts.empty())
        log_.warning("captured ", counted(frames_, "frame"), "; ",
                     join(parts, "; ", [](const std::string &part) { return part; }));
}

} // namespace detile::v4l2
