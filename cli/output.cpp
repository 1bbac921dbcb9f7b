// SPDX-License-Identifier: BSD-2-Clause
#include "cli/output.hpp"

#include "cli/input.hpp"
#include "cli/terminal.hpp"

#include <fcntl.h>
#include <linux/fs.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdio>

namespace detile::cli {
namespace {

/// rename(2) that fails with EEXIST rather than replace a file.
int rename_to_new(const char *from, const char *to)
{
    // musl has no wrapper for it.
    if (syscall(SYS_renameat2, AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
        return 0;
    if (errno != EINVAL && errno != ENOSYS)
        return -1;
    // Some file systems lack the flag.
    if (access(to, F_OK) != 0)
        return std::rename(from, to);
    errno = EEXIST;
    return -1;
}

} // namespace

std::string extension_of(const std::string &path)
{
    std::string extension = std::filesystem::path(path).extension();
    for (char &c : extension)
        c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    return extension;
}

std::runtime_error already_exists(const std::string &name)
{
    return std::runtime_error(name + " exists; give -y to replace it");
}

WorkFile::WorkFile(const std::filesystem::path &target, bool is_capture)
    : target_(target), kept_(is_capture)
{
    bool in_sight = is_capture;
    for (int number = 1; fd_.get() < 0; number++) {
        path_ =
            target.parent_path() / (in_sight ? concat(target.stem().string(), ".partial", number,
                                                      target.extension().string())
                                             : concat(".detile-", getpid(), '-', number, ".part"));
        fd_ = Descriptor(open(path_.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
        if (fd_.get() < 0 && errno == ENAMETOOLONG && in_sight)
            in_sight = false;
        else if (fd_.get() < 0 && errno != EEXIST)
            fail_with_errno("cannot write ", target.string());
    }
    notice_ = concat("detile: what was captured is in ", printable(path_), '\n');
    exists_ = true;
}

int WorkFile::take_name(bool overwrite)
{
    const int result = (overwrite ? std::rename : rename_to_new)(path_.c_str(), target_.c_str());
    exists_ = result < 0;
    return result;
}

/// It is safe in a signal handler. The notice is given even with --quiet.
void WorkFile::leave()
{
    if (!exists_.exchange(false))
        return;
    struct stat status {};
    if (kept_ && (stat(path_.c_str(), &status) < 0 || status.st_size > 0))
        write_fully(STDERR_FILENO, reinterpret_cast<const uint8_t *>(notice_.data()),
                    static_cast<int>(notice_.size()));
    else
        unlink(path_.c_str());
}

int write_fully(int fd, const uint8_t *bytes, int size)
{
    for (int done = 0; done < size;) {
        const ssize_t written = ::write(fd, bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return AVERROR(errno);
        done += static_cast<int>(std::max<ssize_t>(written, 0));
    }
    return size;
}

Output::Output(const std::string &path, bool overwrite, const Input *input)
    : name_(path == "-" ? "standard output" : path), overwrite_(overwrite),
      is_capture_(input && input->is_live())
{
    struct stat status {};
    const bool exists = path != "-" && stat(path.c_str(), &status) == 0;
    // Standard output may be appending to the input, which would then never end.
    const bool is_file = (path == "-" ? fstat(STDOUT_FILENO, &status) == 0 : exists) &&
                         (S_ISREG(status.st_mode) || S_ISBLK(status.st_mode));
    if (is_file && input && input->reads(status))
        throw std::runtime_error(name_ + " is the input too");
    if (path == "-") {
        direct_ = Descriptor(dup(STDOUT_FILENO));
    } else if (exists && !S_ISREG(status.st_mode) && (!S_ISBLK(status.st_mode) || overwrite)) {
        direct_ = Descriptor(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    } else if (exists && !overwrite) {
        throw already_exists(name_);
    } else {
        file_.emplace(exists ? std::filesystem::canonical(path) : std::filesystem::path(path),
                      is_capture_);
    }
    if (descriptor().get() < 0)
        fail_with_errno("cannot write ", name_);
    if (exists && can_seek())
        fchmod(descriptor().get(), status.st_mode & 0777);

    const auto write_io = [](void *self, av::WrittenByte *bytes, int size) {
        return write_fully(static_cast<Output *>(self)->descriptor().get(), bytes, size);
    };
    const auto seek_io = [](void *self, int64_t offset, int whence) -> int64_t {
        if (whence & AVSEEK_SIZE)
            return AVERROR(ENOSYS);
        const int fd = static_cast<Output *>(self)->descriptor().get();
        const int64_t position = lseek(fd, offset, whence);
        return position < 0 ? AVERROR(errno) : position;
    };
    io_ = av::make_io(this, nullptr, write_io, can_seek() ? +seek_io : nullptr);
}

Output::~Output()
{
    if (is_capture_ && file_ && descriptor().get() >= 0)
        avio_flush(io());
}

void Output::expect_frames()
{
    io_->direct = 1;
    // The most that needs no privilege. The reader of a pipe then has work while the next frame is
    // made. Anything else refuses, and that does no harm.
    constexpr int pipe_bytes = 1 << 20;
    if (fcntl(descriptor().get(), F_GETPIPE_SZ) < pipe_bytes)
        fcntl(descriptor().get(), F_SETPIPE_SZ, pipe_bytes);
}

// NOLINTNEXTLINE(readability-make-member-function-const): it changes the file
void Output::write(std::span<const uint8_t> bytes)
{
    avio_write(io(), bytes.data(), static_cast<int>(bytes.size()));
    check();
}

void Output::write(std::string_view text)
{
    write({reinterpret_cast<const uint8_t *>(text.data()), text.size()});
}

// NOLINTNEXTLINE(readability-make-member-function-const)
void Output::flush()
{
    avio_flush(io());
    check();
}

void Output::check() const
{
    if (io_->error < 0)
        throw std::system_error(AVUNERROR(io_->error), std::generic_category(),
                                "cannot write " + name_);
}

void Output::close()
{
    flush();
    // The caller may be about to delete its only other copy.
    if (is_capture_ && file_ && !is_complete_ && fdatasync(descriptor().get()) < 0 &&
        errno != EINVAL)
        fail_with_errno("cannot write ", name_);
    if (descriptor().close() < 0)
        fail_with_errno("cannot write ", name_);
    is_complete_ = true;
    if (file_)
        file_->set_kept(is_capture_);
}

void Output::commit()
{
    close();
    if (file_ && file_->take_name(overwrite_) < 0) {
        if (errno == EEXIST)
            throw already_exists(name_);
        fail_with_errno("cannot write ", name_);
    }
}

void Output::salvage()
{
    close();
}

void Output::drop_if_incomplete()
{
    if (file_)
        file_->set_kept(false);
}

} // namespace detile::cli
