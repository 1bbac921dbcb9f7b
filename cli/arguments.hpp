// SPDX-License-Identifier: BSD-2-Clause
// The command line.
#pragma once

namespace detile::cli {

/// Parses the arguments and runs the subcommand that they name, or prints the help asked for.
void run_command_line(int argc, char **argv);

} // namespace detile::cli
