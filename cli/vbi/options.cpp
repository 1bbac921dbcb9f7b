// SPDX-License-Identifier: BSD-2-Clause
#include "cli/vbi/options.hpp"

namespace detile::cli {

const char *const vbi_output_help =
    ".srt, .vtt, .ass, .txt, .scc, .t42, .jsonl, or .mkv with the video and audio. A name with "
    "{service} or {language} gives a file for each service";

std::vector<VbiValueOption> vbi_value_options()
{
    return {{"--service", "LIST", &VbiOptions::service,
             "cc1 to cc4, a page such as 888, several with commas, or all (default: the one with "
             "the dialogue)"},
            {"--language", "CODE", &VbiOptions::language,
             "ISO 639, such as pol or cc1=eng,cc3=spa: chooses the teletext character set and tags "
             "the track"},
            {"--subtitle-format", "NAME", &VbiOptions::subtitle_format,
             "Of the tracks in Matroska: ass (default) or srt"},
            {"--aspect", "W:H", &VbiOptions::aspect,
             "The picture's shape in Matroska, such as 16:9 (default: what the broadcast says)"}};
}

std::vector<VbiFlag> vbi_flags()
{
    return {{"--no-roll", &VbiOptions::no_roll, "Give each rolled-up row in one cue only"},
            {"--plain", &VbiOptions::plain, "Leave out colours and positions"},
            {"--allow-none", &VbiOptions::allow_none,
             "Succeed even if the recording has no VBI data or no subtitles"}};
}

} // namespace detile::cli
