// SPDX-License-Identifier: BSD-2-Clause
#include "tiling/layout/options.hpp"

#include "tiling/layout/geometry.hpp"

#include <charconv>
#include <cstdio>

namespace detile {
namespace {

void parse_option(DetileLayout &layout, std::string_view option)
{
    const size_t equals = option.find('=');
    const std::string_view name = option.substr(0, equals);
    const std::string_view value =
        equals == std::string_view::npos ? "" : option.substr(equals + 1);
    if (name == "tiling") {
        layout.tiling = find_tiling(value);
        return;
    }
    if (name == "padding") {
        layout.padding = find_padding(value);
        return;
    }
    for (const GeometryField &field : geometry_fields) {
        if (name != field.name)
            continue;
        const char *end = value.data() + value.size();
        const auto [stop, error] = std::from_chars(value.data(), end, layout.*field.member);
        if (error != std::errc() || stop != end)
            throw Error(DETILE_ERROR_ARGUMENT, name, " must be a number, not '", value, "'");
        return;
    }
    throw Error(DETILE_ERROR_ARGUMENT, "unknown layout option '", name, "'");
}

} // namespace

bool has_padding(const DetileLayout &request)
{
    return request.padding || std::ranges::any_of(geometry_fields, [&](const GeometryField &field) {
               return request.*field.member != 0;
           });
}

bool is_named(const DetileLayout &request)
{
    return request.tiling && request.width != 0;
}

bool is_complete(const DetileLayout &request)
{
    if (!is_named(request) || request.padding || request.frame_bytes == 0)
        return is_named(request) && request.padding;
    const Tiling &tiling = tiling_of(request);
    return (tiling.has_columns() ? request.column_height : request.stride) != 0 &&
           (request.column_height != 0 || !tiling.has_blocks()) &&
           (request.chroma_offset != 0 || request.buffer_height != 0 ||
            tiling.arrangement == Arrangement::interleaved);
}

std::string describe(const DetileLayout &layout, const Log &log)
{
    return differences(DetileLayout{}, layout, log);
}

std::string differences(const DetileLayout &from, const DetileLayout &to, const Log &log)
{
    std::vector<std::string> options;
    if (to.tiling && to.tiling != from.tiling)
        options.push_back(log.option("tiling", to.tiling->name));
    if (to.padding)
        options.push_back(log.option("padding", to.padding));
    for (const auto &[name, member] : geometry_fields) {
        if (to.*member != 0 && to.*member != from.*member)
            options.push_back(log.option(name, to.*member));
    }
    return join(options, log.separator(), [](const std::string &option) { return option; });
}

} // namespace detile

int detile_layout_print(char *text, size_t size, const DetileLayout *layout,
                        DetileOptionStyle style)
{
    using namespace detile;
    const DetileLog spelling{nullptr, nullptr, style};
    int length = -1;
    guarded(Log(), [&] {
        const std::string options = describe(required(layout, "layout"), Log(&spelling));
        length = std::snprintf(text, size, "%s", options.c_str());
    });
    return length;
}

DetileStatus detile_layout_parse(DetileLayout *layout, const char *text, size_t length,
                                 const DetileLog *log)
{
    using namespace detile;
    return guarded(Log(log), [&] {
        DetileLayout parsed = required(layout, "layout");
        std::string_view rest(&required(text, "text"), length);
        rest = rest.substr(0, rest.find('\0')); // Containers pad a codec's extradata with zeros.
        while (!rest.empty()) {
            const std::string_view option = rest.substr(0, rest.find(':'));
            parse_option(parsed, option);
            rest.remove_prefix(std::min(rest.size(), option.size() + 1));
        }
        *layout = parsed;
    });
}
