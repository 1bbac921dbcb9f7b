// SPDX-License-Identifier: BSD-2-Clause
// Puts each frame's caption pairs into its MPEG-2 picture, as the user data of ATSC A/53.
//
// Side data on a demuxer's packet would not reach its picture, since the packets of a program
// stream are not pictures. A decoder turns the user data into the side data of the right frame.
#pragma once

#include "vbi/captions/line_picker.hpp"

#include <deque>

namespace detile::vbi {

class A53Writer {
public:
    void add_frame(Ticks time, const Payload &payload);

    /// Takes the video's next bytes, and the time of the first picture that starts in them, if they
    /// have a stamp. The result lasts until the next call.
    Bytes rewrite(Bytes video, std::optional<Ticks> time, Ticks frame_duration);

    bool has_captions() const { return has_captions_; }

private:
    using Pairs = std::array<uint8_t, 4>;

    void begin_picture(uint32_t header, std::optional<Ticks> time, Ticks frame_duration);
    void write_user_data(Ticks time, Ticks frame_duration);

    LinePicker picker_;
    bool has_captions_ = false;
    std::deque<std::pair<Ticks, Pairs>> frames_;

    uint64_t latest_ = ~uint64_t{0}; ///< The last bytes of the video.
    /// Pictures count their order of showing from the start of their group, which is at this time.
    std::optional<Ticks> group_time_;
    Ticks doubted_error_ = 0;
    int group_size_ = 0;
    int order_ = -1;
    int references_ = 0;  ///< A P picture needs one before it, and a B picture two.
    bool is_due_ = false; ///< The picture's first slice is still to come.
    std::vector<uint8_t> result_;
};

} // namespace detile::vbi
