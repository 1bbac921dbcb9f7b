// SPDX-License-Identifier: BSD-2-Clause
// detile list: the table of tilings, or their padding rules.
#include "cli/commands.hpp"
#include "cli/terminal.hpp"

#include <iomanip>
#include <sstream>

namespace detile::cli {

void list_tilings()
{
    std::ostringstream table;
    const auto add_row = [&](auto name, auto fourcc, auto depth, const std::string &rest) {
        table << std::left << std::setw(18) << name << std::setw(8) << fourcc << std::setw(6)
              << depth << rest << '\n';
    };
    add_row("NAME", "FOURCC", "BITS", "LAYOUT");
    for (size_t i = 0; const DetileTiling *tiling = detile_tiling_at(i); i++)
        add_row(tiling->name, *tiling->fourcc ? tiling->fourcc : "-", tiling->depth,
                concat(tiling->description,
                       *tiling->aliases ? concat(" (also ", tiling->aliases, ')') : ""));
    print_result(table.str());
}

void list_paddings()
{
    std::ostringstream table;
    const auto add_row = [&](const char *tiling, const char *rule, const char *producer) {
        table << std::left << std::setw(18) << tiling << std::setw(20) << rule << producer << '\n';
    };
    add_row("TILING", "PADDING", "PRODUCER");
    for (size_t i = 0; const DetileTiling *tiling = detile_tiling_at(i); i++) {
        const char *producer = nullptr;
        for (size_t j = 0; const char *rule = detile_padding_at(tiling, j, &producer); j++)
            add_row(tiling->name, rule, producer);
    }
    print_result(table.str());
}

} // namespace detile::cli
