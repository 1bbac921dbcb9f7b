// SPDX-License-Identifier: BSD-2-Clause
// detile probe, on a dump of frames.
#include "cli/dump/report.hpp"
#include "cli/dump/sheet.hpp"
#include "cli/video_writer.hpp"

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

    Probe probe(input, options.layout);
    if (sheet) {
        write_png(*sheet, *draw_sheet(probe));
        sheet->commit();
    }
    print_result(options.json ? json_report(probe, options) : text_report(probe, options));
}

} // namespace detile::cli
