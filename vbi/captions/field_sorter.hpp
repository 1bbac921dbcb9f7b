// SPDX-License-Identifier: BSD-2-Clause
// Puts the two fields back in their order where a video recorder has swapped them.
#pragma once

#include "vbi/captions/frame.hpp"
#include "vbi/stream/damage.hpp"

#include <deque>
#include <functional>

namespace detile::vbi {

/// Which field sends which codes in this recording.
struct FieldHabits {
    /// The codes that tell a field: commands as 14 xx and as 15 xx, and those of XDS.
    enum Mark : uint8_t { first_form, second_form, xds };

    static constexpr int both = -1;

    /// At first as the standard has it. Some broadcasts send the first form in the second field.
    std::array<int, 3> owner{0, 1, 1};
    std::array<bool, 3> seen{};
    std::array<bool, 2> has_captions{};
    std::array<bool, 2> has_mode{}; ///< It has named a caption mode in a form that it owns.
    bool swaps = false;             ///< There has been a swap beyond doubt.
};

/// A code in the wrong field shows a swap only some time after it, so data that could belong to
/// the other field waits for the next code. With captions in one field alone, nothing waits.
///
/// Such a code may as well be a second service that uses the first one's codes. It means a swap
/// only if the signal is worn, if a caption is torn in two, or if the first is never heard again.
class FieldSorter {
public:
    using Sink = std::function<void(const CaptionFrame &)>;

    FieldSorter(FieldHabits &habits, const Ticks &patience, Damage &damage, Sink sink)
        : habits_(habits), patience_(patience), damage_(damage), sink_(std::move(sink))
    {
    }

    void push(const CaptionFrame &frame);
    /// Each decides by what has come: the first since no more will, the second in spite of it.
    void flush() { sort(Urgency::ended); }
    void stop_waiting() { sort(Urgency::now); }

    std::optional<Ticks> held_since() const;

private:
    using Mark = FieldHabits::Mark;

    enum class Urgency { none, now, ended };

    /// What a code in the wrong field turns out to mean.
    enum class Finding { pending, swap, certain_swap, shared_form, own_form };

    /// A place for a swap, and how much better the data runs on with one there than without.
    struct Seam {
        size_t index;
        int gain;
    };

    /// What has followed such a code: the signs that each field has captions of its own.
    struct Inquiry {
        size_t next;  ///< The frame to look at.
        size_t field; ///< This and the next two are of the last command in the same form.
        Ticks time = 0;
        bool erases = false;
        std::optional<Ticks> first_turn;
        int turns = 0;
        int clashes = 0;
        bool erased_twice = false;

        void add_command(Ticks at, size_t in_field, CaptionPair pair);
        bool shows_two_services() const;
    };

    int home(size_t field) const { return static_cast<int>(swapped_ ? 1 - field : field); }
    std::optional<Mark> mark_of(const CaptionLine &line) const;

    void sort(Urgency urgency);
    bool examine(Urgency urgency);
    bool is_displaced(const CaptionFrame &frame) const;
    Finding try_stray(Mark mark, size_t field, Urgency urgency);
    Finding look_past_stray(Mark mark, size_t field);
    Seam find_seam(size_t last) const;
    bool mends_xds(size_t seam, size_t last) const;
    void adopt_orphans();
    void swap_at(size_t index);
    std::optional<Ticks> hold_time(const CaptionFrame &frame) const;
    void release(size_t count);
    void learn(int field, const CaptionLine &line);

    FieldHabits &habits_;
    const Ticks &patience_;
    Damage &damage_;
    Sink sink_;
    bool swapped_ = false;
    std::deque<CaptionFrame> held_; ///< As they came, like `last_`.
    size_t examined_ = 0;
    std::optional<Inquiry> inquiry_;
    Wear wear_ = Wear::none; ///< The worst since the last code that told the fields.
    std::array<CaptionLine, 2> last_;
    std::array<bool, 2> has_lines_{};
    std::optional<int> xds_sum_; ///< While a packet is open.
};

} // namespace detile::vbi
