// SPDX-License-Identifier: BSD-2-Clause
// What the options of `detile vbi` ask for: the format, the service, and so the writer.
#pragma once

#include "cli/vbi/options.hpp"
#include "cli/vbi/writer.hpp"

namespace detile::cli {

struct VbiFormat;

class VbiPlan {
public:
    /// Throws if the options do not go together. They outlive the plan.
    explicit VbiPlan(const VbiOptions &options);

    const VbiChoices &choices() const { return choices_; }
    EventReader make_reader() const;

    /// The writer may keep a copy of `open`, and call it at any time up to its finish().
    std::unique_ptr<VbiWriter> make_writer(Input &input, EventReader &reader,
                                           const OpenOutput &open) const;

private:
    const VbiOptions &options_;
    const VbiFormat &format_;
    VbiChoices choices_;
    bool writes_several_ = false;
};

} // namespace detile::cli
