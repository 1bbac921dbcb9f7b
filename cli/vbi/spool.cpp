// SPDX-License-Identifier: BSD-2-Clause
#include "cli/vbi/spool.hpp"

#include <cstdlib>

namespace detile::cli {

std::filesystem::path temporary_folder()
{
    const char *named = std::getenv("TMPDIR"); // NOLINT(concurrency-mt-unsafe)
    std::filesystem::path folder = named && *named ? named : "/tmp";
    if (std::error_code ignored; !std::filesystem::is_directory(folder, ignored))
        throw std::runtime_error(concat("a temporary file is needed, but ", folder.string(),
                                        " is no folder; set TMPDIR to one"));
    return folder;
}

Spool::Spool(const std::filesystem::path &folder) : folder_(folder)
{
    std::string path = folder / ".detile-XXXXXX";
    const int fd = mkstemp(path.data());
    if (fd < 0)
        fail();
    unlink(path.c_str());
    file_.reset(fdopen(fd, "w+b"));
    if (!file_) {
        close(fd);
        throw std::bad_alloc();
    }
}

void Spool::fail() const
{
    fail_with_errno("cannot use a temporary file in ", folder_);
}

void Spool::write(const void *data, size_t size)
{
    if (std::fwrite(data, 1, size, file_.get()) < size)
        fail();
}

void Spool::rewind()
{
    if (std::fflush(file_.get()) != 0 || fseeko(file_.get(), 0, SEEK_SET) != 0)
        fail();
}

size_t Spool::read(void *data, size_t size)
{
    const size_t count = std::fread(data, 1, size, file_.get());
    if (std::ferror(file_.get()))
        fail();
    return count;
}

} // namespace detile::cli
