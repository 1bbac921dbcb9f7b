// SPDX-License-Identifier: BSD-2-Clause
#include "cli/vbi/spool.hpp"

#include <cstdlib>

namespace detile::cli {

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
    size_ += static_cast<int64_t>(size);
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

av::CustomIo Spool::open_io()
{
    const auto read_io = [](void *opaque, uint8_t *buffer, int size) {
        std::FILE *file = static_cast<Spool *>(opaque)->file_.get();
        if (const size_t count = std::fread(buffer, 1, size, file))
            return static_cast<int>(count);
        return std::ferror(file) ? AVERROR(errno) : AVERROR_EOF;
    };
    const auto seek_io = [](void *opaque, int64_t offset, int whence) -> int64_t {
        const Spool &self = *static_cast<Spool *>(opaque);
        if (whence & AVSEEK_SIZE)
            return self.size_;
        if (fseeko(self.file_.get(), offset, whence & ~AVSEEK_FORCE) != 0)
            return AVERROR(errno);
        return ftello(self.file_.get());
    };
    rewind();
    return av::make_io(this, read_io, nullptr, seek_io);
}

} // namespace detile::cli
