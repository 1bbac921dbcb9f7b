// SPDX-License-Identifier: BSD-2-Clause
#include "cli/input.hpp"

#include "cli/interrupt.hpp"
#include "cli/output.hpp"
#include "v4l2/node.hpp"

#include <fcntl.h>
#include <sys/stat.h>

namespace detile::cli {

Input::Input(const std::string &path, int64_t skip_bytes)
    : name_(path == "-" ? "standard input" : path),
      fd_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC))
{
    struct stat status {};
    if (fd_.get() < 0 || fstat(fd_.get(), &status) < 0)
        fail_with_errno("cannot open ", name_);
    if (S_ISDIR(status.st_mode))
        throw std::system_error(EISDIR, std::generic_category(), "cannot open " + name_);

    is_node_ = path != "-" && S_ISCHR(status.st_mode) && v4l2::is_node(fd_.get());
    if (is_node_) {
        // Its buffers cannot be mapped without the right to write, and it may allow one handle
        // only.
        fd_.close();
        fd_ = Descriptor(open(path.c_str(), O_RDWR | O_CLOEXEC));
        if (fd_.get() < 0)
            fd_ = Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC));
        if (fd_.get() < 0)
            fail_with_errno("cannot open ", name_);
    }
    if (S_ISREG(status.st_mode) || S_ISBLK(status.st_mode)) {
        start_ = lseek(fd_.get(), 0, SEEK_CUR);
        size_ = lseek(fd_.get(), 0, SEEK_END) - start_;
    }
    skip(skip_bytes);

    const auto read_io = [](void *self, uint8_t *buffer, int size) {
        return static_cast<Input *>(self)->read(buffer, size);
    };
    const auto seek_io = [](void *self, int64_t offset, int whence) {
        return static_cast<Input *>(self)->seek(offset, whence);
    };
    io_ = av::make_io(this, read_io, nullptr, is_live() ? nullptr : +seek_io);
}

void Input::skip(int64_t bytes)
{
    int64_t skipped = 0;
    if (size_) {
        skipped = std::min(bytes, *size_);
        start_ += skipped;
        *size_ -= skipped;
        av::check(static_cast<int>(seek(0, SEEK_SET)), "cannot seek in ", name_);
    }
    for (uint8_t unused[16384]; is_live() && skipped < bytes;) {
        const int got = read_descriptor(
            unused, static_cast<int>(std::min<int64_t>(bytes - skipped, sizeof unused)));
        if (got < 0)
            break;
        skipped += got;
    }
    check_complete();
    if (skipped < bytes)
        throw Error(DETILE_ERROR_DATA, "--skip-bytes ", bytes, " is past the end of ", name_,
                    ", which has ", skipped);
}

std::span<const uint8_t> Input::peek(size_t count)
{
    size_t got = peeked_.size();
    peeked_.resize(std::max(count, got));
    while (got < count) {
        const int more = read_descriptor(peeked_.data() + got, static_cast<int>(count - got));
        if (more < 0)
            break;
        got += more;
    }
    peeked_.resize(got);
    check_complete();
    return std::span(peeked_).first(std::min(got, count));
}

void Input::check_complete() const
{
    if (read_error_ != 0 && is_node_)
        throw v4l2::failure(name_, read_error_, "read");
    if (read_error_ != 0)
        throw std::system_error(read_error_, std::generic_category(), "cannot read " + name_);
    if (interrupted() && !is_live())
        throw std::runtime_error("interrupted");
}

const DetileInterrupt *Input::interrupt() const
{
    static constexpr DetileInterrupt on_signal{[](void *) { return interrupted() ? 1 : 0; }};
    return is_live() ? nullptr : &on_signal;
}

int Input::read_descriptor(uint8_t *buffer, int size)
{
    while (is_live() ? wait_for_input(fd_.get()) : !interrupted()) {
        const ssize_t got = ::read(fd_.get(), buffer, size);
        // A copy that the disk has no room for is no reason to stop the capture.
        if (got > 0 && copy_ >= 0 && write_fully(copy_, buffer, static_cast<int>(got)) < 0)
            copy_ = -1;
        if (got >= 0)
            return got == 0 ? AVERROR_EOF : static_cast<int>(got);
        if (errno != EINTR && errno != EAGAIN) {
            read_error_ = errno;
            return AVERROR(read_error_);
        }
    }
    return AVERROR_EOF;
}

int Input::read(uint8_t *buffer, int size)
{
    const size_t count = std::min<size_t>(size, peeked_.size() - peeked_used_);
    if (count == 0)
        return read_descriptor(buffer, size);
    std::copy_n(peeked_.data() + peeked_used_, count, buffer);
    peeked_used_ += count;
    return static_cast<int>(count);
}

int64_t Input::seek(int64_t offset, int whence)
{
    if (whence & AVSEEK_SIZE)
        return *size_;
    // FFmpeg turns SEEK_CUR into SEEK_SET before it gets here.
    const int64_t target = (whence & ~AVSEEK_FORCE) == SEEK_END ? *size_ + offset : offset;
    peeked_used_ = peeked_.size();
    return lseek(fd_.get(), start_ + target, SEEK_SET) < 0 ? AVERROR(errno) : target;
}

} // namespace detile::cli
