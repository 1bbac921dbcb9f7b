// SPDX-License-Identifier: BSD-2-Clause
// The options of `detile vbi`, as tables, so that only one file includes the slow parser.
#pragma once

#include "cli/commands.hpp"

#include <vector>

namespace detile::cli {

struct VbiOptions {
    Files files;
    std::string service; ///< Empty: the one with the dialogue.
    std::string language;
    std::string subtitle_format;
    std::string aspect;
    bool allow_none = false;
    bool no_roll = false;
    bool plain = false;
};

struct VbiValueOption {
    const char *name;
    const char *type;
    std::string VbiOptions::*value;
    const char *help;
};

struct VbiFlag {
    const char *name;
    bool VbiOptions::*value;
    const char *help;
};

extern const char *const vbi_output_help;
std::vector<VbiValueOption> vbi_value_options();
std::vector<VbiFlag> vbi_flags();

} // namespace detile::cli
