// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/sidecar/a53.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace detile::vbi {
namespace {

constexpr uint32_t picture_code = 0x100;
constexpr uint32_t first_slice_code = 0x101;
constexpr uint32_t last_slice_code = 0x1AF;
constexpr uint32_t group_code = 0x1B8;
constexpr uint32_t closed_group = 0x40;

enum PictureType { i_picture = 1, p_picture, b_picture };

constexpr std::array<uint8_t, 4> padding{0x80, 0x80, 0x80, 0x80};

/// More than the look ahead has at any bit rate of a card's. Bounds the memory if no video comes.
constexpr size_t most_frames = 1 << 16;

/// Some muxers give a picture the stamp of its neighbour, which is at most this many frames away.
constexpr int neighbourhood = 4;

} // namespace

void A53Writer::add_frame(Ticks time, const Payload &payload)
{
    Pairs pairs = padding;
    const std::array<CaptionLine, 2> lines = picker_.pick(payload);
    for (const size_t field : {0, 1})
        if (lines[field].is_present()) {
            std::ranges::copy(lines[field].bytes, pairs.begin() + 2 * field);
            has_captions_ = true;
        }
    if (pairs == padding)
        return;
    if (frames_.size() == most_frames)
        frames_.pop_front();
    frames_.emplace_back(time, pairs);
}

Bytes A53Writer::rewrite(Bytes video, std::optional<Ticks> time, Ticks frame_duration)
{
    result_.clear();
    size_t copied = 0;
    for (size_t i = 0; i < video.size(); i++) {
        latest_ = latest_ << 8 | video[i];
        const auto code = static_cast<uint32_t>(latest_);
        if (static_cast<uint32_t>(latest_ >> 16) == picture_code) {
            // One that started in the last packet has no claim to this one's stamp.
            begin_picture(code, i >= 5 ? std::exchange(time, std::nullopt) : std::nullopt,
                          frame_duration);
        } else if (latest_ >> 32 == group_code) {
            if ((code & closed_group) != 0)
                references_ = std::max(references_, 1);
            if (group_time_)
                *group_time_ += group_size_ * frame_duration;
            group_size_ = 0;
            order_ = -1;
        } else if (code >= first_slice_code && code <= last_slice_code &&
                   std::exchange(is_due_, false) && group_time_ && has_captions_) {
            result_.insert(result_.end(),
                           video.begin() + static_cast<ptrdiff_t>(std::exchange(copied, i)),
                           video.begin() + static_cast<ptrdiff_t>(i));
            write_user_data(*group_time_ + order_ * frame_duration, frame_duration);
        }
    }
    if (result_.empty())
        return video;
    result_.insert(result_.end(), video.begin() + static_cast<ptrdiff_t>(copied), video.end());
    return result_;
}

void A53Writer::begin_picture(uint32_t header, std::optional<Ticks> time, Ticks frame_duration)
{
    const int order = static_cast<int>(header >> 6 & 0x3FF);
    const int type = static_cast<int>(header >> 3 & 7);
    if (std::exchange(order_, order) == order)
        return; // A second field
    // After a seek, FFmpeg would give the pairs of pictures that it cannot decode to a later one.
    is_due_ = references_ >= type - i_picture;
    if (is_due_ && type != b_picture)
        references_ = std::min(references_ + 1, 2);
    group_size_ = std::max(group_size_, order + 1);
    if (!time)
        return;
    const Ticks claimed = *time - order * frame_duration;
    const Ticks error = claimed - group_time_.value_or(claimed);
    const bool is_confirmed =
        std::abs(error - std::exchange(doubted_error_, error)) < frame_duration / 2;
    if (!group_time_ || is_confirmed || std::abs(error) > neighbourhood * frame_duration) {
        group_time_ = claimed;
        doubted_error_ = 0;
    }
}

/// It takes over the 00 00 01 of the slice, which may have gone out already, and ends with another.
void A53Writer::write_user_data(Ticks time, Ticks frame_duration)
{
    while (!frames_.empty() && frames_.front().first < time - 10 * one_second)
        frames_.pop_front();
    const auto found =
        std::ranges::lower_bound(frames_, std::pair(time - frame_duration / 2, Pairs{}));
    const Pairs pairs = found != frames_.end() && found->first <= time + frame_duration / 2
                            ? found->second
                            : padding;
    result_.insert(result_.end(), {0xB2, 'G', 'A', '9', '4', 3, 0x42, 0xFF, 0xFC, pairs[0],
                                   pairs[1], 0xFD, pairs[2], pairs[3], 0xFF, 0, 0, 1});
}

} // namespace detile::vbi
