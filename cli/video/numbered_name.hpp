// SPDX-License-Identifier: BSD-2-Clause
// A name such as f%03d.png, which stands for a file for each frame.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace detile::cli {

class NumberedName {
public:
    /// Nothing unless the last part of the path has %d, or that with a width, as in %3d or %03d.
    /// Both pad with zeros, as in FFmpeg. Then %% is a percent sign.
    static std::optional<NumberedName> parse(const std::filesystem::path &path);

    std::string path_of(int64_t number) const { return folder_ / name_of(number); }
    /// The numbers, from `least` on, of the files that exist; in order.
    std::vector<int64_t> existing(int64_t least = 1) const;

private:
    std::string name_of(int64_t number) const;

    std::filesystem::path folder_;
    std::string before_;
    size_t digits_ = 0;
    std::string after_;
};

} // namespace detile::cli
