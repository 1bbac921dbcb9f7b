// SPDX-License-Identifier: BSD-2-Clause
// Searches a whole file for what its streams must be told of before the first packet.
#pragma once

#include "vbi/lines/context.hpp"

#include <functional>

namespace detile::vbi {

using Read = std::function<size_t(Position, std::span<uint8_t>)>;

/// Decodes samples from along the file, or all of a small one, or the start of one of unknown size.
/// `context` learns the services and their languages. Returns what the samples say of the
/// programme.
Programme survey(const Read &read, std::optional<Position> size, std::span<uint8_t> buffer,
                 Context &context);

} // namespace detile::vbi
