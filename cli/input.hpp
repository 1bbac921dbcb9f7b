// SPDX-License-Identifier: BSD-2-Clause
// IN: a file, a FIFO, a device, numbered files, or "-". A name is never an FFmpeg URL.
#pragma once

#include "av/custom_io.hpp"
#include "cli/input_parts.hpp"
#include "cli/posix.hpp"

#include <detile/layout.h>

#include <optional>
#include <span>
#include <vector>

namespace detile::cli {

class Input {
public:
    explicit Input(const std::string &path, int64_t skip_bytes = 0);
    Input(const Input &) = delete;
    Input &operator=(const Input &) = delete;
    ~Input();

    /// Starts after the skipped bytes. An interrupt shows as the end of the input.
    AVIOContext *io() const { return io_.get(); }

    /// For messages.
    const std::string &name() const { return name_; }
    /// The bytes of a file, after those skipped; nothing for a live input, which cannot seek.
    std::optional<int64_t> size() const { return size_; }
    bool is_live() const { return !size_; }
    /// A V4L2 node that was named by its path. As standard input it is only a source of bytes.
    bool is_node() const { return is_node_; }
    int descriptor() const { return fd_.get(); }

    /// Whether it reads this very file.
    bool reads(const struct stat &file) const;
    /// Refuses numbered files that do not each hold whole frames, unless those are to be `mended`.
    void check_parts(int64_t frame_bytes, bool mended) const;

    /// The first `count` bytes, or all if there are fewer. Call it before using io().
    std::span<const uint8_t> peek(size_t count);

    /// For a request: it stops the measuring of a file. A live input only ends, and is measured.
    const DetileInterrupt *interrupt() const;

    /// From now on, what is read is also written to this descriptor; or for -1, no longer.
    void copy_to(int descriptor) { copy_ = descriptor; }

    /// Call it after the last read. It throws if a read failed, or if an interrupt cut a file
    /// short; that is how a live capture is meant to end.
    void check_complete() const;

private:
    void open_node(const std::string &path);
    bool go_to(int64_t position);
    int read_descriptor(uint8_t *buffer, int size);
    int read(uint8_t *buffer, int size);
    int64_t seek(int64_t offset, int whence);
    void skip(int64_t bytes);

    std::string name_;
    std::vector<InputPart> parts_;
    size_t part_ = 0; ///< The one that is open.
    Descriptor fd_;
    int inherited_flags_ = -1; ///< Of standard input, if they were changed.
    bool is_node_ = false;
    int64_t start_ = 0;
    std::optional<int64_t> size_;
    std::vector<uint8_t> peeked_;
    size_t peeked_used_ = 0;
    int read_error_ = 0;
    int copy_ = -1;
    av::CustomIo io_;
};

} // namespace detile::cli
