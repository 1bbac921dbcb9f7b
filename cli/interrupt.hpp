// SPDX-License-Identifier: BSD-2-Clause
// Ctrl-C, SIGTERM and SIGHUP. The first ends the input; a second ends the program.
#pragma once

#include <atomic>
#include <functional>

namespace detile::cli {

void catch_interrupts();
bool interrupted();

/// Waits until `fd` can be read, or for `milliseconds` if that is not negative. False if an
/// interrupt came first.
bool wait_for_input(int fd, int milliseconds = -1);

/// While it lives, `action` is run if the program is ended by force, when no destructor is. The
/// action runs in a signal handler, and may make only the calls that are safe there.
class IfKilled {
public:
    explicit IfKilled(std::function<void()> action);
    IfKilled(const IfKilled &) = delete;
    IfKilled &operator=(const IfKilled &) = delete;
    ~IfKilled();

    static void run_all();

private:
    static inline std::atomic<IfKilled *> newest_ = nullptr;

    std::function<void()> action_;
    std::atomic<IfKilled *> older_;
};

} // namespace detile::cli
