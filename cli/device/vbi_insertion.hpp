// SPDX-License-Identifier: BSD-2-Clause
// Makes an ivtv or cx18 card put the VBI lines of its TV standard into its MPEG stream.
#pragma once

#include "cli/input.hpp"
#include "cli/interrupt.hpp"
#include "v4l2/node.hpp"

#include <array>

namespace detile::cli {

class VbiInsertion {
public:
    /// Does nothing unless `input` is a V4L2 node. Nothing may have been read from it yet, since
    /// a card takes no settings while it captures.
    explicit VbiInsertion(const Input &input);
    VbiInsertion(const VbiInsertion &) = delete;
    VbiInsertion &operator=(const VbiInsertion &) = delete;
    ~VbiInsertion() { end(); }

    /// Stops the card and puts its settings back. The input must not be read again.
    void end();

private:
    /// One call that puts a setting back.
    struct Undo {
        int fd;
        unsigned request;
        union {
            v4l2_control control;
            v4l2_format format;
        } argument;
    };

    void switch_on(const v4l2::Node &card);
    uint32_t slice(const v4l2::Node &card, uint32_t services);
    bool change(const v4l2::Node &node, const Undo &undo, void *argument);
    int restore();

    const Input &input_;
    Descriptor controls_;
    Descriptor slicer_;
    /// Not a vector, since a signal handler may walk it at any moment.
    std::array<Undo, 3> undos_{};
    std::atomic<size_t> undo_count_ = 0;
    IfKilled if_killed_{[this] { restore(); }};
};

} // namespace detile::cli
