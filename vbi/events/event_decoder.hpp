// SPDX-License-Identifier: BSD-2-Clause
// Turns a recording's bytes into the events and the summary of the C API.
#pragma once

#include "vbi/cues/markup.hpp"
#include "vbi/stream/losses.hpp"
#include "vbi/stream/pass.hpp"

namespace detile::vbi {

class EventDecoder final : private Pass::Listener {
public:
    EventDecoder(unsigned wanted, Markup markup)
        : wanted_(wanted), markup_(markup), pass_(0, *this, context_)
    {
    }
    EventDecoder(const EventDecoder &) = delete;
    EventDecoder &operator=(const EventDecoder &) = delete;

    /// These throw once the decoder has been fed.
    Settings &settings();
    void set_flags(unsigned flags);

    void feed(Bytes bytes);
    void finish();
    const DetileVbiEvent *next() noexcept;
    const DetileVbiSummary &summary();

private:
    /// An event, and what its pointers will point to.
    struct Event {
        DetileVbiEvent view;
        std::string text;
        std::string settings;
        std::vector<uint8_t> data;
        DetileVbiWss wss;
        DetileVbiVps vps;
        Xds xds;
    };

    struct ListedService {
        std::string name;
        std::string title;
        std::string language;
        DetileVbiServiceInfo view;
    };

    void on_mark(const Mark &mark) override;
    void on_stamp(const Pes &pes, Ticks stamp, int64_t piece, std::optional<Ticks> time) override;
    void on_payload(const Frame &frame, const Payload &payload) override;
    void on_cue(const Cue &cue) override;
    void on_caption_bytes(Service service, Ticks time, std::array<uint8_t, 2> bytes) override;
    void on_wss(Ticks time, unsigned bits) override;
    void on_vps(Ticks time, const VpsLabel &label) override;
    void on_xds(Ticks time, const Xds &xds) override;

    /// A new event to fill in, or nullptr if its type is not wanted.
    Event *add(DetileVbiEventType type, Ticks time);

    unsigned wanted_;
    Markup markup_;
    bool plain_ = false;
    Context context_;
    Pass pass_;
    LossLog loss_log_;
    bool finished_ = false;
    std::optional<int64_t> segment_;

    std::deque<Event> events_;
    Event current_{};
    DetileVbiXds current_xds_{};

    DetileVbiSummary summary_{};
    std::string faults_;
    std::vector<DetileVbiLoss> losses_;
    std::vector<const DetileVbiLoss *> loss_views_;
    std::string lost_;
    std::deque<ListedService> services_;
    std::vector<const DetileVbiServiceInfo *> service_views_;
};

} // namespace detile::vbi
