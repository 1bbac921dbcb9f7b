// SPDX-License-Identifier: BSD-2-Clause
// Makes cues of the copies of one page: tells a damaged repeat from a new subtitle.
#pragma once

#include "vbi/cues/cue_track.hpp"
#include "vbi/teletext/assembler.hpp"
#include "vbi/teletext/ballot.hpp"

namespace detile::vbi {

/// A copy that is nearly the subtitle on screen, or is empty, is held in doubt until the next copy
/// sides with one of the two, or fails to come. In a healthy signal it is nearly always a new one.
class PageTrack {
public:
    using Render = std::function<Text(const TeletextPage &)>;
    /// The page goes with its cue, which may have to be spelt again in another character set.
    using Sink = std::function<void(const Cue &, const TeletextPage &)>;

    /// With `whole_rows`, a row that grows is one cue however long it pauses.
    PageTrack(Service service, Catalog &catalog, const Health &health, bool whole_rows,
              Render render, Sink sink);
    PageTrack(const PageTrack &) = delete;
    PageTrack &operator=(const PageTrack &) = delete;

    void receive(PageCopy copy, bool right_to_left);

    /// No copy that is still to come is older than `time`.
    void advance(Ticks time);
    void clear(Ticks time);

    CueTrack &cues() { return cues_; }
    const CueTrack &cues() const { return cues_; }

private:
    /// A copy with the rows that it leaves in place.
    struct Version {
        Ticks time;
        TeletextPage page;
        bool may_be_repeat; ///< It neither blanks a row nor only adds one.
    };

    void follow_erasures(const Version &version);
    Version complete(PageCopy copy) const;
    void consider(Version version);
    bool grows(const TeletextPage &page, const Version &version, Ticks since) const;
    void resolve_doubt(const Version *next);
    bool is_repeat(const Version &version, const Version *next) const;
    bool is_due(const Version &version, const Version *witness) const;
    void begin(const Version &version, bool as_same_cue);
    void add_vote(const Version &version);
    void publish(Ticks time, bool as_same_cue);

    const Health &health_;
    bool whole_rows_;
    Render render_;
    CueSink cue_sink_;
    CueTrack cues_;
    TeletextPage shown_;
    Ballot ballot_;
    std::optional<Version> doubt_;
    int sent_once_ = 0;            ///< How many subtitles in a row, before this one, had no repeat.
    std::optional<Ticks> grew_at_; ///< When words were last added to a row.
    std::optional<Ticks> erased_at_; ///< The last copy's time, if it was empty.
    bool erases_first_ = false;      ///< The encoder sends an empty page just before each copy.
    bool right_to_left_ = false;
    Ticks heard_ = 0;
};

} // namespace detile::vbi
