// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/sidecar/survey.hpp"

#include "vbi/stream/pass.hpp"

#include <utility>

namespace detile::vbi {
namespace {

/// At a card's bit rate a sample has nearly 4 s, which is enough to load and show a caption. With
/// what libavformat reads to open a file, they all come to less than 64 MB.
constexpr Position sample_size = 3 << 20;
constexpr Position samples = 17;

class Deaf final : public Pass::Listener {
    void on_mark(const Mark & /*mark*/) override {}
    void on_payload(const Frame & /*frame*/, const Payload & /*payload*/) override {}
    void on_cue(const Cue & /*cue*/) override {}
    void on_caption_bytes(Service /*service*/, Ticks /*time*/,
                          std::array<uint8_t, 2> /*bytes*/) override
    {
    }
};

void decode(const Read &read, Position start, Position end, std::span<uint8_t> buffer,
            Context &context)
{
    Deaf listener;
    Pass pass(start, listener, context);
    while (pass.bytes_end() < end) {
        const auto room = buffer.first(
            static_cast<size_t>(std::min<Position>(end - pass.bytes_end(), std::ssize(buffer))));
        const size_t size = std::min(read(pass.bytes_end(), room), room.size());
        if (size == 0)
            break;
        pass.feed(room.first(size));
    }
    // The end of a sample is not that of a service.
    if (pass.bytes_end() == end)
        pass.lines().stop_waiting();
    pass.finish();
}

} // namespace

Programme survey(const Read &read, std::optional<Position> size, std::span<uint8_t> buffer,
                 Context &context)
{
    // What a sample concludes about the caption fields must not bind the pass that reads them all.
    const FieldHabits habits = context.field_habits;
    context.programme = {};
    if (size.value_or(0) <= samples * sample_size)
        decode(read, 0, samples * sample_size, buffer, context);
    else
        for (Position i = 0; i < samples; i++) {
            const Position start = (*size - sample_size) / (samples - 1) * i;
            decode(read, start, start + sample_size, buffer, context);
        }
    context.field_habits = habits;
    return std::exchange(context.programme, {});
}

} // namespace detile::vbi
