// SPDX-License-Identifier: BSD-2-Clause
// The two ways in which frames come out of a node: streaming I/O and read().
#pragma once

#include "v4l2/node.hpp"

#include <memory>

namespace detile::v4l2 {

struct Delivery {
    enum class Kind { frame, damaged, cut_short, nothing_yet, end } kind;
    /// Some drivers leave it at zero.
    uint32_t sequence = 0;
    /// Microseconds; zero for none.
    int64_t stamp = 0;
};

class Transfer {
public:
    Transfer() = default;
    Transfer(const Transfer &) = delete;
    Transfer &operator=(const Transfer &) = delete;
    virtual ~Transfer() = default;

    /// Never waits. `frame` has the layout's frame_bytes, and is written only for Kind::frame.
    virtual Delivery next(uint8_t *frame) = 0;
    /// Warns of what went wrong without showing in a delivery.
    virtual void report(const Log & /*log*/) const {}
};

/// Starts the capture. `node` must outlive it.
std::unique_ptr<Transfer> start_transfer(const Node &node, const FrameFormat &format);

} // namespace detile::v4l2
