// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/captions/line_picker.hpp"

namespace detile::vbi {
namespace {

constexpr int usual_line = 21;

/// Half a minute of snow puts about one command on a line.
constexpr int far_behind = 8;

CaptionLine read_line(LineData data)
{
    // Padding is 80 80, but a slicer that has no signal gives zeros.
    if (data[0] == 0 && data[1] == 0)
        return CaptionLine::blank();
    // Some encoders leave out the parity bit of the null after a single letter.
    return {CaptionLine::Kind::pair, {data[0], data[1] == 0 ? with_odd_parity(0) : data[1]}};
}

} // namespace

std::array<CaptionLine, 2> LinePicker::pick(const Payload &payload)
{
    std::array<CaptionLine, 2> picked;
    if (payload.damaged)
        picked.fill(CaptionLine::blank());
    std::array<int64_t, 2> best{};
    for (const Line &line : payload.lines) {
        if (line.type != LineType::caption)
            continue;
        const CaptionLine found = read_line(line.data);
        const bool is_usual = line.number == usual_line;
        const bool is_telling = (found.is_intact() && found.pair().as_cc1().command()) ||
                                (is_usual && found.is_padding());
        int64_t &count = counts_[line.field][line.number];
        const int64_t &usual = counts_[line.field][usual_line];
        count += is_telling && count + far_behind > usual ? 1 : 0;
        const int64_t lead = count - usual;
        if (lead > best[line.field] || (is_usual && best[line.field] == 0)) {
            best[line.field] = lead;
            picked[line.field] = found;
        }
    }
    return picked;
}

} // namespace detile::vbi
