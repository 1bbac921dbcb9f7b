// SPDX-License-Identifier: BSD-2-Clause
// detile probe, on a dump of frames.
#include "cli/dump/report.hpp"
#include "cli/dump/sheet.hpp"
#include "cli/video/writer.hpp"

namespace detile::cli {

void probe_dump(Input &input, const ProbeOptions &options)
{
    // A sheet that cannot be written is refused before a pipe is used up.
    std::optional<Output> sheet;
    if (!options.sheet.empty()) {
        if (extension_of(options.sheet) != ".png")
            throw UsageError("--sheet writes a PNG file, so its name must end in .png");
        sheet.emplace(options.sheet, options.overwrite, &input);
    }

    // What is said to be frames is measured whatever it starts with.
    const bool expects_frames = options.layout.tiling || options.skip_bytes > 0;
    if (const auto format = expects_frames ? std::nullopt : known_format(input)) {
        if (sheet)
            throw std::runtime_error(concat(input.name(), " is ", format->description,
                                            ", so there are no layouts to draw"));
        print_result(options.json ? json_report(*format) : text_report(*format));
        return;
    }

    Probe probe(input, options.layout);
    if (sheet) {
        write_picture(*sheet, *draw_sheet(probe), PictureCodec::png);
        sheet->commit();
    }
    print_result(options.json ? json_report(probe, options) : text_report(probe, options));
}

} // namespace detile::cli
