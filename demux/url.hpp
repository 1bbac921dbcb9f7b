// SPDX-License-Identifier: BSD-2-Clause
// Opening a URL for reading.
#pragma once

#include "av/custom_io.hpp"

#include <string>

namespace detile::av {

/// avio_open2(), but for a V4L2 node. FFmpeg would wait for one in read(), where ivtv keeps a core
/// busy and no interrupt is heard.
class Url {
public:
    Url() = default;
    Url(const Url &) = delete;
    Url &operator=(const Url &) = delete;
    ~Url();

    /// Call it once. Returns an AVERROR code.
    int open(const char *url, const AVIOInterruptCB &interrupt,
             const AVDictionary *options = nullptr);
    /// A second connection with the same options. Null unless it is open, remote, and answers.
    OpenedIo open_again() const;
    /// Null until it is open.
    AVIOContext *io() const { return node_io_ ? node_io_.get() : opened_.get(); }

private:
    int connect(OpenedIo &io) const;
    int read_node(uint8_t *buffer, int size) const;

    std::string url_;
    Options options_;
    OpenedIo opened_;
    int node_ = -1;
    CustomIo node_io_;
    AVIOInterruptCB interrupt_{};
};

} // namespace detile::av
