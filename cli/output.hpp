// SPDX-License-Identifier: BSD-2-Clause
// OUT. A file is written under another name and takes its own in commit(), so that a failed run
// leaves what was there. "-", a FIFO or a device is written directly.
#pragma once

#include "cli/posix.hpp"
#include "filters/custom_io.hpp"

#include <filesystem>
#include <span>

namespace detile::cli {

class Input;

/// In lower case, with its dot.
std::string extension_of(const std::string &path);

class Output {
public:
    /// Refuses an existing file without `overwrite`, and `input`'s own file even with it.
    Output(const std::string &path, bool overwrite, const Input *input = nullptr);
    Output(const Output &) = delete;
    Output &operator=(const Output &) = delete;
    ~Output();

    /// For a muxer. Its failures are thrown by check() and commit().
    AVIOContext *io() const { return io_.get(); }
    bool can_seek() const { return !temporary_.empty(); }
    /// For messages.
    const std::string &name() const { return name_; }

    void write(std::span<const uint8_t> bytes);
    void write(std::string_view text);
    /// Passes on what is buffered, for someone who is watching.
    void flush();

    /// Throws if anything written so far has failed.
    void check() const;
    void commit();

    /// After a live input has failed: keeps what was captured beside OUT, and says where.
    void salvage();

private:
    void create_temporary();
    void close();
    int write_descriptor(const uint8_t *bytes, int size) const;

    std::string name_;
    bool overwrite_;
    std::filesystem::path target_;
    std::string temporary_;
    Descriptor fd_;
    av::CustomIo io_;
};

} // namespace detile::cli
