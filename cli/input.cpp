// SPDX-License-Identifier: BSD-2-Clause
#include "cli/input.hpp"

#include "cli/interrupt.hpp"
#include "cli/output.hpp"
#include "v4l2/node.hpp"

#include <fcntl.h>
#include <sys/stat.h>

namespace detile::cli {

Input::Input(const std::string &path, int64_t skip_bytes)
    : name_(path == "-" ? "standard input" : path), parts_(parts_of(path)),
      fd_(path == "-"
              ? dup(STDIN_FILENO)
              : open((parts_.empty() ? path : parts_[0].path).c_str(), O_RDONLY | O_CLOEXEC))
{
    struct stat status {};
    if (fd_.get() < 0 || fstat(fd_.get(), &status) < 0)
        fail_with_errno("cannot open ", name_);
    if (S_ISDIR(status.st_mode))
        throw std::system_error(EISDIR, std::generic_category(), "cannot open " + name_);

    if (S_ISCHR(status.st_mode) && v4l2::is_node(fd_.get()))
        open_node(path);
    if (S_ISREG(status.st_mode) || S_ISBLK(status.st_mode)) {
        start_ = lseek(fd_.get(), 0, SEEK_CUR);
        size_ = parts_.empty() ? lseek(fd_.get(), 0, SEEK_END) - start_ : parts_.back().end();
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

Input::~Input()
{
    if (inherited_flags_ >= 0)
        fcntl(fd_.get(), F_SETFL, inherited_flags_);
}

/// A read() that waits on ivtv keeps a core busy, so nodes are never left blocking.
void Input::open_node(const std::string &path)
{
    is_node_ = path != "-";
    if (!is_node_) {
        inherited_flags_ = fcntl(fd_.get(), F_GETFL);
        fcntl(fd_.get(), F_SETFL, inherited_flags_ | O_NONBLOCK);
        return;
    }
    // Its buffers cannot be mapped without the right to write, and it may allow one handle only.
    fd_.close();
    fd_ = Descriptor(open(path.c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
    if (fd_.get() < 0)
        fd_ = Descriptor(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
    if (fd_.get() < 0)
        fail_with_errno("cannot open ", name_);
}

bool Input::reads(const struct stat &file) const
{
    const auto is_it = [&](const struct stat &own) {
        return own.st_dev == file.st_dev && own.st_ino == file.st_ino;
    };
    struct stat own {};
    if (parts_.empty())
        return fstat(fd_.get(), &own) == 0 && is_it(own);
    return std::ranges::any_of(parts_, is_it, &InputPart::status);
}

void Input::check_parts(int64_t frame_bytes, bool mended) const
{
    for (const InputPart &part : parts_) {
        if (!mended && part.status.st_size % frame_bytes != 0 && parts_.size() > 1)
            throw Error(DETILE_ERROR_DATA, part.path, " has ", part.status.st_size,
                        " bytes, which is not a whole number of frames of ", frame_bytes,
                        "; take it away, or give the right --frame-bytes");
    }
}

/// Sets errno if it fails.
bool Input::go_to(int64_t position)
{
    if (parts_.empty())
        return lseek(fd_.get(), position, SEEK_SET) >= 0;
    const auto after = std::ranges::upper_bound(parts_, position, {}, &InputPart::start);
    const auto part = static_cast<size_t>(std::max<ptrdiff_t>(after - parts_.begin() - 1, 0));
    if (part != part_) {
        Descriptor next(open(parts_[part].path.c_str(), O_RDONLY | O_CLOEXEC));
        if (next.get() < 0)
            return false;
        fd_ = std::move(next);
        part_ = part;
    }
    return lseek(fd_.get(), position - parts_[part].start, SEEK_SET) >= 0;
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
        ssize_t got = ::read(fd_.get(), buffer, size);
        if (got == 0 && part_ + 1 < parts_.size())
            got = go_to(parts_[part_].end()) ? ::read(fd_.get(), buffer, size) : -1;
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
    return go_to(start_ + target) ? target : AVERROR(errno);
}

} // namespace detile::cli
