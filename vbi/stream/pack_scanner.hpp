// SPDX-License-Identifier: BSD-2-Clause
// Finds the PES packets in a program stream's bytes.
#pragma once

#include "vbi/stream/damage.hpp"
#include "vbi/units.hpp"

#include <functional>
#include <optional>
#include <vector>

namespace detile::vbi {

struct Pes {
    uint8_t stream_id = 0;
    Position position = 0;
    std::optional<Ticks> pts;
    std::optional<Ticks> dts;
    Bytes payload;
    int64_t skipped_before = 0; ///< All the bytes that were skipped up to here.

    bool is_video() const;
    bool is_audio() const;
    bool is_vbi() const;

    /// With the substream, where private stream 1 has one.
    int stream() const;
    Ticks decoding_stamp() const { return dts.value_or(pts.value_or(0)); }
};

/// It steps from packet to packet by their lengths, and so never looks at the video's bytes: that
/// is what makes it fast, and why a VBI packet's likeness inside a picture is not taken for one.
class PackScanner {
public:
    using Sink = std::function<void(const Pes &)>;

    /// `start` is the position of the first byte to be fed.
    PackScanner(Position start, Damage &damage, Sink sink);

    void feed(Bytes bytes);
    void finish();

    /// The position after the last byte fed.
    Position end() const { return position_ + static_cast<Position>(carry_.size()); }

private:
    size_t scan(Bytes bytes, bool last);
    size_t step(Bytes bytes, bool last);
    size_t take_packet(Bytes bytes, bool last);
    size_t skip(Bytes junk);
    void deliver(Bytes packet);

    Damage &damage_;
    Sink sink_;
    Position position_;          ///< Of the first byte that is not yet scanned.
    std::vector<uint8_t> carry_; ///< The start of a packet whose end has not come.
    bool in_step_ = false;       ///< The last thing scanned was whole, and ended here.
    int64_t filler_ = 0;         ///< Zeros and FF bytes since the last pack.
    bool counts_junk_;           ///< Not so before the first packet after a seek.
};

} // namespace detile::vbi
