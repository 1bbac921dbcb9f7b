// SPDX-License-Identifier: BSD-2-Clause
// Wide screen signalling and the VPS programme label.
#pragma once

#include "vbi/teletext/zvbi.hpp"

namespace detile::vbi {

/// The 14 bits of a WSS line, if they are valid.
std::optional<unsigned> read_wss(LineData data);
DetileVbiWss describe_wss(unsigned bits);

/// The label of a VPS line, if it is a date or a control code.
std::optional<VpsLabel> read_vps(LineData data);
DetileVbiVps describe_vps(const VpsLabel &label);

/// WSS has one parity bit and VPS none, so a value is believed only when four frames agree.
template <typename Value>
class Debouncer {
public:
    /// When this frame confirms a change, returns the time at which the new value first came.
    std::optional<Ticks> receive(Ticks time, const std::optional<Value> &value)
    {
        if (value != candidate_) {
            candidate_ = value;
            since_ = time;
            count_ = 0;
        }
        if (!value || value == believed_ || ++count_ < 4)
            return std::nullopt;
        believed_ = value;
        return since_;
    }

    const std::optional<Value> &believed() const { return believed_; }

private:
    std::optional<Value> believed_;
    std::optional<Value> candidate_;
    Ticks since_ = 0;
    int count_ = 0;
};

} // namespace detile::vbi
