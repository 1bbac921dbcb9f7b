// SPDX-License-Identifier: BSD-2-Clause
// The subcommands that this build lacks.
#include "cli/commands.hpp"

namespace detile::cli {

[[gnu::weak]] void run_vbi(const VbiOptions & /*options*/)
{
    throw std::runtime_error("this build cannot read recordings");
}

[[gnu::weak]] void probe_recording(Input & /*input*/, const ProbeOptions & /*options*/)
{
    throw std::runtime_error("this build cannot read recordings");
}

[[gnu::weak]] void probe_dump(Input & /*input*/, const ProbeOptions & /*options*/)
{
    throw std::runtime_error("this build cannot detect layouts");
}

} // namespace detile::cli
