// SPDX-License-Identifier: BSD-2-Clause
// From teletext lines to the cues of every subtitle page, in the right character set.
#pragma once

#include "vbi/lines/context.hpp"
#include "vbi/teletext/page_track.hpp"
#include "vbi/teletext/zvbi.hpp"

namespace detile::vbi {

class TeletextSubtitles final : private TeletextAssembler::Listener {
public:
    TeletextSubtitles(Context &context, Damage &damage, const CueSink &sink);
    TeletextSubtitles(const TeletextSubtitles &) = delete;
    TeletextSubtitles &operator=(const TeletextSubtitles &) = delete;

    void decode(Ticks time, const Payload &payload, bool follows_loss);
    void hear_network(Network network);

    /// Time passes, with or without frames.
    void advance(Ticks time);

    /// Ends every cue at `end`, where the recording was cut.
    void reset(Ticks end);

    /// Gives out the cues that are waiting for a character set to be announced.
    void stop_waiting();

    void split_cues(Ticks started_by, Ticks time);
    std::optional<Ticks> open_since() const;

private:
    struct HeldCue {
        Cue cue;
        TeletextPage page;
    };

    void on_exact_header(Service page) override { context_.programme.hear_page(page); }
    void on_subtitle_header(Service page) override;
    void on_copy(PageCopy copy) override;
    void on_withdrawal(Service page, Ticks time) override;
    void on_page_extension(Service page, int option, const TeletextRow &packet) override;
    void on_magazine_extension(int magazine, const TeletextRow &packet) override;
    void on_service_data(const TeletextRow &packet) override;

    void end_cues(Ticks end);
    PageTrack &track(Service service);
    SetChoice choose(Service service, const TeletextPage &page) const;
    void tag(Service service, const TeletextPage &page);
    void reconsider();
    bool must_wait(const HeldCue &held) const;
    void give_out(HeldCue held);

    Context &context_;
    Damage &damage_;
    const CueSink &sink_;
    Health health_;
    TeletextAssembler assembler_;
    TeletextRenderer renderer_;
    std::map<Service, PageTrack> tracks_;
    std::map<Service, int> options_; ///< The national option that each page last had.
    std::deque<HeldCue> held_;
    std::map<Service, Cue> last_cues_; ///< For Settings::no_roll.
    std::optional<Ticks> now_;         ///< Once there has been teletext.
};

} // namespace detile::vbi
