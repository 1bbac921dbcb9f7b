// SPDX-License-Identifier: BSD-2-Clause
#include "cli/output.hpp"

#include "cli/input.hpp"
#include "cli/interrupt.hpp"
#include "cli/terminal.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <cstdio>

namespace detile::cli {
namespace {

std::runtime_error already_exists(const std::string &name)
{
    return std::runtime_error(name + " exists; give -y to replace it");
}

/// rename(2) that fails with EEXIST rather than replace a file.
int rename_to_new(const char *from, const char *to)
{
    const int result = renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE);
    if (result == 0 || (errno != EINVAL && errno != ENOSYS))
        return result;
    // Some file systems lack the flag.
    if (access(to, F_OK) != 0)
        return std::rename(from, to);
    errno = EEXIST;
    return -1;
}

bool is_same_file(const struct stat &status, int fd)
{
    struct stat other {};
    return fstat(fd, &other) == 0 && other.st_dev == status.st_dev && other.st_ino == status.st_ino;
}

} // namespace

std::string extension_of(const std::string &path)
{
    std::string extension = std::filesystem::path(path).extension();
    for (char &c : extension)
        c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
    return extension;
}

Output::Output(const std::string &path, bool overwrite, const Input *input)
    : name_(path == "-" ? "standard output" : path), overwrite_(overwrite)
{
    struct stat status {};
    const bool exists = path != "-" && stat(path.c_str(), &status) == 0;
    if (path == "-") {
        fd_ = Descriptor(dup(STDOUT_FILENO));
    } else if (exists && !S_ISREG(status.st_mode) && (!S_ISBLK(status.st_mode) || overwrite)) {
        fd_ = Descriptor(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    } else if (exists && input && is_same_file(status, input->descriptor())) {
        throw std::runtime_error(name_ + " is the input too");
    } else if (exists && !overwrite) {
        throw already_exists(name_);
    } else {
        target_ = exists ? std::filesystem::canonical(path) : std::filesystem::path(path);
        create_temporary();
    }
    if (fd_.get() < 0)
        fail_with_errno("cannot write ", name_);
    if (exists && can_seek())
        fchmod(fd_.get(), status.st_mode & 0777);

    const auto write_io = [](void *self, av::WrittenByte *bytes, int size) {
        return static_cast<Output *>(self)->write_descriptor(bytes, size);
    };
    const auto seek_io = [](void *self, int64_t offset, int whence) -> int64_t {
        if (whence & AVSEEK_SIZE)
            return AVERROR(ENOSYS);
        const int64_t position = lseek(static_cast<Output *>(self)->fd_.get(), offset, whence);
        return position < 0 ? AVERROR(errno) : position;
    };
    io_ = av::make_io(this, nullptr, write_io, can_seek() ? +seek_io : nullptr);
}

Output::~Output()
{
    if (temporary_.empty())
        return;
    unlink(temporary_.c_str());
    delete_if_killed(nullptr);
}

void Output::create_temporary()
{
    for (int attempt = 0; fd_.get() < 0; attempt++) {
        const std::string path =
            target_.parent_path() / concat(".detile-", getpid(), '-', attempt, ".part");
        fd_ = Descriptor(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
        if (fd_.get() >= 0)
            temporary_ = path;
        else if (errno != EEXIST)
            fail_with_errno("cannot write ", name_);
    }
    delete_if_killed(temporary_.c_str());
}

int Output::write_descriptor(const uint8_t *bytes, int size) const
{
    for (int done = 0; done < size;) {
        const ssize_t written = ::write(fd_.get(), bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return AVERROR(errno);
        done += static_cast<int>(std::max<ssize_t>(written, 0));
    }
    return size;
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
    if (fd_.close() < 0)
        fail_with_errno("cannot write ", name_);
}

void Output::commit()
{
    close();
    if (temporary_.empty())
        return;
    if ((overwrite_ ? std::rename : rename_to_new)(temporary_.c_str(), target_.c_str()) < 0) {
        if (errno == EEXIST)
            throw already_exists(name_);
        fail_with_errno("cannot write ", name_);
    }
    delete_if_killed(nullptr);
    temporary_.clear();
}

void Output::salvage()
{
    close();
    for (int number = 1; !temporary_.empty(); number++) {
        auto path = target_;
        path.replace_extension(concat(".partial", number, target_.extension().string()));
        if (rename_to_new(temporary_.c_str(), path.c_str()) == 0) {
            delete_if_killed(nullptr);
            temporary_.clear();
            terminal().warning("what was captured before the failure is in ", path.string());
        } else if (errno != EEXIST) {
            return;
        }
    }
}

} // namespace detile::cli
