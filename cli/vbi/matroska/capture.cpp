// SPDX-License-Identifier: BSD-2-Clause
#include "cli/vbi/matroska/capture.hpp"

#include "cli/vbi/spool.hpp"

namespace detile::cli {
namespace {

/// It is as large as OUT, and the temporary folder is often in memory, so that is the last resort.
std::filesystem::path place_for(const Output &output)
{
    std::filesystem::path path = output.name();
    path.replace_extension(".mpg");
    const std::filesystem::path folder = std::filesystem::absolute(path).parent_path();
    return access(folder.c_str(), W_OK) == 0 ? path : temporary_folder() / path.filename();
}

} // namespace

Capture::Capture(Output &output) : output_(output), file_(place_for(output), true)
{
    output.drop_if_incomplete();

    const auto read_io = [](void *opaque, uint8_t *buffer, int size) {
        Capture &self = *static_cast<Capture *>(opaque);
        const ssize_t count = pread(self.file_.descriptor().get(), buffer, size, self.position_);
        if (count <= 0)
            return count < 0 ? AVERROR(errno) : AVERROR_EOF;
        self.position_ += count;
        return static_cast<int>(count);
    };
    const auto seek_io = [](void *opaque, int64_t offset, int whence) {
        Capture &self = *static_cast<Capture *>(opaque);
        if (whence & AVSEEK_SIZE)
            return self.size_;
        // FFmpeg turns SEEK_CUR into SEEK_SET before it gets here.
        return self.position_ = offset + ((whence & ~AVSEEK_FORCE) == SEEK_END ? self.size_ : 0);
    };
    io_ = av::make_io(this, read_io, nullptr, seek_io);
}

Capture::~Capture()
{
    file_.set_kept(is_kept_ || !output_.is_complete());
}

void Capture::write(std::span<const uint8_t> bytes)
{
    const int result =
        write_fully(file_.descriptor().get(), bytes.data(), static_cast<int>(bytes.size()));
    if (result < 0)
        throw std::system_error(AVUNERROR(result), std::generic_category(),
                                "cannot write " + file_.path());
    size_ += result;
}

} // namespace detile::cli
