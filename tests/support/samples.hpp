// SPDX-License-Identifier: BSD-2-Clause
// The optional folder of samples with known answers, named by DETILE_SAMPLES.
#pragma once

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <vector>

#define SKIP_WITHOUT_SAMPLES()                                                                     \
    if (detile::test::samples().empty())                                                           \
    GTEST_SKIP() << "DETILE_SAMPLES is not set"

namespace detile::test {

using Bytes = std::vector<uint8_t>;

inline std::filesystem::path samples()
{
    const char *folder = std::getenv("DETILE_SAMPLES");
    return folder ? folder : "";
}

inline Bytes read_file(const std::filesystem::path &path)
{
    Bytes bytes(static_cast<size_t>(std::filesystem::file_size(path)));
    std::ifstream file(path, std::ios::binary);
    if (!file.read(reinterpret_cast<char *>(bytes.data()), std::ssize(bytes)))
        throw std::runtime_error("cannot read " + path.string());
    return bytes;
}

} // namespace detile::test
