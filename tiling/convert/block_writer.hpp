// SPDX-License-Identifier: BSD-2-Clause
// Writing the part of a plane that is whole blocks of the picture, for packings with assembly.
#pragma once

#include "asm/kernels.hpp"
#include "tiling/convert/picture.hpp"
#include "tiling/convert/plane.hpp"

namespace detile {

/// How a frame is written.
struct WriteMethod {
    DetileCpu level;
    bool streaming; ///< Where the alignment allows. Then call finish_streaming() at the end.
};

/// The ragged edges and the padding are left to the caller; without a kernel, everything is.
class BlockWriter {
public:
    BlockWriter(uint8_t *buffer, const Plane &plane, const LinearPlane &from, WriteMethod method);

    /// Writes the first samples() samples of some of `rows`, from the first on, which must start a
    /// block. Returns the row at which it stopped.
    int write(Rows rows) const;
    int samples() const { return samples_; }

private:
    uint8_t *buffer_;
    Plane plane_;
    LinearPlane from_;
    WriteKernel *kernel_;
    int samples_;
};

} // namespace detile
