// SPDX-License-Identifier: BSD-2-Clause
// Teletext pages over time: their votes, character sets and reading order. Each record is a byte of
// flags, a packet number, a length and that many bytes, whose codes are mostly made right.
#include "tests/vbi/fuzz/lines.hpp"

#include <algorithm>

using namespace detile::vbi;

namespace {

void protect(TeletextRow &row, int packet)
{
    constexpr int first_with_triplets = 26;
    constexpr int service_data = 30;
    const TeletextRow given = row;
    const size_t nibbles =
        packet == 0 || packet == service_data ? 8 : packet >= first_with_triplets;
    for (size_t i = 0; i < row.size(); i++)
        row[i] = i < nibbles ? hamming_codes[row[i] & 15] : with_odd_parity(row[i]);
    for (int i = 0; packet >= first_with_triplets && packet < service_data && i < triplets_in_row;
         i++)
        write_triplet(row, i, given[1 + 3 * i] | given[2 + 3 * i] << 8 | given[3 + 3 * i] << 16);
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    CheckedLines lines;
    constexpr const char *languages[] = {"", "", "", "heb", "ara", "gre", "ukr"};
    lines.settings().languages = parse_languages(languages[size % std::size(languages)]);
    lines.settings().no_roll = size % 2 == 1;
    lines.settings().name(size % 3 == 1 ? Service{888} : Service::automatic);

    for (Bytes rest(data, size); rest.size() >= 3;) {
        const uint8_t flags = rest[0];
        const int packet = rest[1] & 31;
        TeletextRow row;
        row.fill(' ');
        const Bytes given =
            rest.subspan(3, std::min({size_t{rest[2]}, row.size(), rest.size() - 3}));
        std::copy(given.begin(), given.end(), row.begin());
        rest = rest.subspan(3 + given.size());
        if (flags != 0xFF)
            protect(row, packet);

        std::array<uint8_t, line_data_size> line{hamming_codes[(flags >> 7) | (packet & 1) << 3],
                                                 hamming_codes[packet >> 1]};
        std::copy(row.begin(), row.end(), line.begin() + 2);
        const int frames = 1 << (flags & 15) % 11;
        lines.decode({{{LineType::teletext, 0, 7, line}}}, frames * pal_frame);
    }
    lines.finish();
    return 0;
}
