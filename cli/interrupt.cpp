// SPDX-License-Identifier: BSD-2-Clause
#include "cli/interrupt.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <ctime>
#include <initializer_list>

namespace detile::cli {
namespace {

std::atomic<long> first_signal_time = 0; ///< In tenths of a second; zero before there is one.
/// The handler writes to this pipe, so that a signal just before poll() is not missed.
int wake_up[2] = {-1, -1};

void on_signal(int number)
{
    const int saved = errno;
    timespec clock{};
    clock_gettime(CLOCK_MONOTONIC, &clock);
    const long now = clock.tv_sec * 10 + clock.tv_nsec / 100'000'000 + 1;
    long first = 0;
    // timeout(1) signals both its child and its group: so close a pair is one request.
    if (!first_signal_time.compare_exchange_strong(first, now) && now - first > 2) {
        IfKilled::run_all();
        std::signal(number, SIG_DFL);
        std::raise(number);
    }
    [[maybe_unused]] const ssize_t written = write(wake_up[1], "", 1);
    errno = saved;
}

} // namespace

void catch_interrupts()
{
    if (pipe2(wake_up, O_CLOEXEC | O_NONBLOCK) < 0)
        return;
    struct sigaction action {};
    action.sa_handler = on_signal;
    for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
        struct sigaction inherited {};
        sigaction(number, nullptr, &inherited);
        if (number != SIGHUP || inherited.sa_handler != SIG_IGN) // nohup
            sigaction(number, &action, nullptr);
    }
    // These then show as failed writes, which are reported and cleaned up after.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
}

bool interrupted()
{
    return first_signal_time != 0;
}

bool wait_for_input(int fd, int milliseconds)
{
    pollfd waiting[] = {{fd, POLLIN, 0}, {wake_up[0], POLLIN, 0}};
    while (!interrupted() && poll(waiting, 2, milliseconds) < 0 && errno == EINTR) {
    }
    return !interrupted();
}

IfKilled::IfKilled(std::function<void()> action)
    : action_(std::move(action)), older_(newest_.load())
{
    newest_ = this;
}

IfKilled::~IfKilled()
{
    std::atomic<IfKilled *> *link = &newest_;
    while (*link != this)
        link = &link->load()->older_;
    *link = older_.load();
}

void IfKilled::run_all()
{
    for (const IfKilled *entry = newest_; entry; entry = entry->older_)
        entry->action_();
}

} // namespace detile::cli
