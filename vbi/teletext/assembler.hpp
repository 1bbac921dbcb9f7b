// SPDX-License-Identifier: BSD-2-Clause
// Picks the transmissions of subtitle pages out of the teletext lines.
#pragma once

#include "vbi/cues/service.hpp"
#include "vbi/lines/health.hpp"
#include "vbi/stream/damage.hpp"
#include "vbi/teletext/page.hpp"

#include <set>

namespace detile::vbi {

/// What one transmission brought.
struct PageCopy {
    Service service;
    Ticks time;
    TeletextPage page;
    bool erases = false; ///< Otherwise it changes only the rows that it has.
};

class TeletextAssembler {
public:
    class Listener {
    public:
        /// Of any page, and with no bit corrected.
        virtual void on_exact_header(Service page) = 0;
        virtual void on_subtitle_header(Service page) = 0;
        virtual void on_copy(PageCopy copy) = 0;
        /// The page is now hidden, or no longer holds subtitles.
        virtual void on_withdrawal(Service page, Ticks time) = 0;
        virtual void on_page_extension(Service page, int option, const TeletextRow &packet) = 0;
        virtual void on_magazine_extension(int magazine, const TeletextRow &packet) = 0;
        virtual void on_service_data(const TeletextRow &packet) = 0;

    protected:
        ~Listener() = default;
    };

    /// A page counts as complete this long after it began, if no header has ended it by then.
    static constexpr Ticks longest_transmission = one_second * 6 / 10;

    /// The `named` pages are taken even without the subtitle flag.
    TeletextAssembler(Listener &listener, const std::set<Service> &named, Health &health,
                      Damage &damage)
        : listener_(listener), named_(named), health_(health), damage_(damage)
    {
    }

    /// Takes a frame's teletext lines, and tells the signal's health what it makes of them.
    /// Returns whether any was more than noise.
    bool receive(Ticks time, const Payload &payload, bool follows_loss);

    /// Passes on the pages that have waited too long for the header that ends them.
    void advance(Ticks time);

    /// Passes on what has arrived, and expects no more of it.
    void reset();

private:
    /// A subtitle page on its way. Its rows follow its header, up to the magazine's next header.
    struct Transmission {
        PageCopy copy;
        bool serial;         ///< Any magazine's header ends it.
        bool pending = true; ///< `copy` has something that was not passed on.
        bool lossy = false;  ///< Lines were lost since its header, perhaps another among them.
        /// The rows are now those of another page, whose header was lost.
        bool overrun = false;
        /// Enhancements that follow the rows may be the start of such a page.
        std::map<int, TeletextRow> late_enhancements;
        int bad_rows = 0;

        void touch(Ticks time);
        bool replaces(int number, const TeletextRow &row) const;
        bool is_foreign(int number, const TeletextRow &row, Wear wear);
    };

    /// Returns whether the line was a subtitle page's.
    bool receive_line(Ticks time, LineData line);
    void note_loss(Ticks time);
    void receive_header(Ticks time, int magazine, LineData line);
    void receive_row(Ticks time, Transmission &transmission, int number, const TeletextRow &row);
    void receive_extension(Ticks time, Transmission &transmission, int packet,
                           const TeletextRow &row);
    void pass_on(Transmission &transmission);
    void end(std::optional<Transmission> &transmission);

    Listener &listener_;
    const std::set<Service> &named_;
    Health &health_;
    Damage &damage_;
    std::array<std::optional<Transmission>, 8> magazines_;
};

} // namespace detile::vbi
