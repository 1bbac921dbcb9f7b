// SPDX-License-Identifier: BSD-2-Clause
// OUT. A file is written under another name and takes its own in commit(), so that a failed run
// leaves what was there. "-", a FIFO or a device is written directly.
//
// What came from a live input cannot be read again, so a run that fails in any way, or is ended by
// force, leaves it beside OUT and says so.
#pragma once

#include "av/custom_io.hpp"
#include "cli/interrupt.hpp"
#include "cli/posix.hpp"

#include <filesystem>
#include <optional>
#include <span>

namespace detile::cli {

class Input;

/// In lower case, with its dot.
std::string extension_of(const std::string &path);

std::runtime_error already_exists(const std::string &name);

/// A new file beside `target`. Unless it is given the target's name, it is deleted in the end.
class WorkFile {
public:
    /// A capture is kept instead, if it has any bytes. Its name is in plain sight from the start,
    /// such as out.partial1.mkv, since a crash or a power cut gives no time to change it.
    WorkFile(const std::filesystem::path &target, bool is_capture);
    WorkFile(const WorkFile &) = delete;
    WorkFile &operator=(const WorkFile &) = delete;
    ~WorkFile() { leave(); }

    /// Open for reading and writing.
    Descriptor &descriptor() { return fd_; }
    const std::string &path() const { return path_; }

    void set_kept(bool kept) { kept_ = kept; }
    /// Returns what rename(2) does.
    int take_name(bool overwrite);

private:
    void leave();

    std::filesystem::path target_;
    std::string path_;
    std::string notice_;
    Descriptor fd_;
    std::atomic<bool> kept_;
    std::atomic<bool> exists_ = false;
    IfKilled if_killed_{[this] { leave(); }};
};

/// Writes it all, and returns `size` or an AVERROR code.
int write_fully(int fd, const uint8_t *bytes, int size);

class Output {
public:
    /// Refuses an existing file without `overwrite`, and `input`'s own file even with it.
    Output(const std::string &path, bool overwrite, const Input *input = nullptr);
    Output(const Output &) = delete;
    Output &operator=(const Output &) = delete;
    ~Output();

    /// For a muxer. Its failures are thrown by check() and commit().
    AVIOContext *io() const { return io_.get(); }
    bool can_seek() const { return file_.has_value(); }
    /// Whether the input is live. The format should then be readable without its end.
    bool is_capture() const { return is_capture_; }
    /// For messages.
    const std::string &name() const { return name_; }

    /// Says that whole frames follow. Each write then goes out at once, without a copy.
    void expect_frames();

    void write(std::span<const uint8_t> bytes);
    void write(std::string_view text);
    /// Passes on what is buffered, for someone who is watching.
    void flush();

    /// Throws if anything written so far has failed.
    void check() const;
    void commit();

    /// Completes the file like commit(), but leaves it beside OUT, for a run that has failed.
    void salvage();
    /// Whether commit() or salvage() has written it all.
    bool is_complete() const { return is_complete_; }
    /// The caller has the capture in another file, so this one is not worth keeping incomplete.
    void drop_if_incomplete();

private:
    Descriptor &descriptor() { return file_ ? file_->descriptor() : direct_; }
    void close();

    std::string name_;
    bool overwrite_;
    bool is_capture_;
    bool is_complete_ = false;
    std::optional<WorkFile> file_;
    Descriptor direct_;
    av::CustomIo io_;
};

} // namespace detile::cli
