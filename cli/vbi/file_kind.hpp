// SPDX-License-Identifier: BSD-2-Clause
// Says what an input is, if it turns out to be no recording.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace detile::cli {

class FileKind {
public:
    /// Takes all the input's bytes, in pieces.
    void take(std::span<const uint8_t> bytes);

    /// What to say after its name, such as "is empty"; or nullptr if it is nothing that we know.
    const char *describe() const;

private:
    std::vector<uint8_t> head_;
    bool is_all_zeros_ = true;
};

} // namespace detile::cli
