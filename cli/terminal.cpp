// SPDX-License-Identifier: BSD-2-Clause
#include "cli/terminal.hpp"

extern "C" {
#include <libavutil/log.h>
}

#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <system_error>

namespace detile::cli {
namespace {

DetileLogLevel verbosity = DETILE_LOG_INFO;
std::atomic<bool> progress_is_drawn = false; // A capture warns from a thread of its own.

void clear_progress()
{
    if (progress_is_drawn.exchange(false))
        std::fputs("\r\033[K", stderr);
}

void write_message(void * /*opaque*/, DetileLogLevel level, const char *message)
{
    static constexpr const char *labels[] = {"error: ", "warning: ", "", ""};
    if (level > verbosity)
        return;
    clear_progress();
    std::fprintf(stderr, "detile: %s%s\n", labels[level], printable(message).c_str());
}

} // namespace

const Log &terminal()
{
    static const DetileLog sink{write_message, nullptr, DETILE_OPTIONS_GNU};
    static const Log log(&sink);
    return log;
}

void set_verbosity(DetileLogLevel level)
{
    verbosity = level;
    av_log_set_level(level == DETILE_LOG_VERBOSE ? AV_LOG_INFO : AV_LOG_ERROR);
}

std::string printable(std::string_view text)
{
    std::string shown;
    for (size_t i = 0; i < text.size(); i++) {
        const auto byte = static_cast<unsigned char>(text[i]);
        const bool is_c1 = byte == 0xc2 && i + 1 < text.size() && (text[i + 1] & 0xe0) == 0x80;
        i += is_c1 ? 1 : 0;
        shown += is_c1 || byte == 0x7f || (byte < ' ' && byte != '\n') ? '?' : text[i];
    }
    return shown;
}

void print_result(std::string_view text)
{
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
        throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
}

Progress::Progress(std::string unit, int64_t total)
    : unit_(std::move(unit)), total_(total),
      enabled_(isatty(STDERR_FILENO) && verbosity >= DETILE_LOG_INFO)
{
}

Progress::~Progress()
{
    clear_progress();
}

void Progress::update(int64_t done)
{
    using namespace std::chrono;
    if (!enabled_ || steady_clock::now() < next_draw_)
        return;
    next_draw_ = steady_clock::now() + milliseconds(250);
    const std::string line = total_ > 0 ? concat(done, " of ", total_, ' ', unit_, " (",
                                                 std::min(done, total_) * 100 / total_, "%)")
                                        : concat(done, ' ', unit_);
    std::fprintf(stderr, "\r%s\033[K", line.c_str());
    progress_is_drawn = true;
}

} // namespace detile::cli
