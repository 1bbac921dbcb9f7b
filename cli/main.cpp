// SPDX-License-Identifier: BSD-2-Clause
#include "av/handles.hpp"
#include "cli/arguments.hpp"
#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/terminal.hpp"

using namespace detile;

namespace {

enum class Exit { done = 0, failed = 1, bad_usage = 2 };

Exit report(const std::exception &error, bool is_usage)
{
    if (*error.what())
        cli::terminal().write(DETILE_LOG_ERROR, error.what());
    return is_usage ? Exit::bad_usage : Exit::failed;
}

Exit run(int argc, char **argv)
{
    try {
        cli::set_verbosity(DETILE_LOG_INFO);
        cli::catch_interrupts();
        cli::run_command_line(argc, argv);
        return Exit::done;
    } catch (const cli::UsageError &error) {
        return report(error, true);
    } catch (const Error &error) {
        return report(error, error.status() == DETILE_ERROR_ARGUMENT);
    } catch (const av::Failure &error) {
        // From FFmpeg, EINVAL can mean anything; from our libraries, which log, it is an argument.
        return report(error, error.code() == AVERROR(EINVAL) && !*error.what());
    } catch (const std::bad_alloc &) {
        return report(std::runtime_error("out of memory"), false);
    } catch (const std::exception &error) {
        return report(error, false);
    }
}

} // namespace

int main(int argc, char **argv)
{
    return static_cast<int>(run(argc, argv));
}
