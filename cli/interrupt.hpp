// SPDX-License-Identifier: BSD-2-Clause
// Ctrl-C, SIGTERM and SIGHUP. The first ends the input; a second ends the program.
#pragma once

namespace detile::cli {

void catch_interrupts();
bool interrupted();

/// Waits until `fd` can be read; false if an interrupt came first.
bool wait_for_input(int fd);

/// A file to delete if the program is ended by force, or null. The string must stay alive.
void delete_if_killed(const char *path);

} // namespace detile::cli
