// SPDX-License-Identifier: BSD-2-Clause
// The C face of EventDecoder.
#include "base/error.hpp"
#include "vbi/events/event_decoder.hpp"

using namespace detile;
using namespace detile::vbi;

struct DetileVbiDecoder {
    Log log;
    EventDecoder decoder;
};

namespace {

template <typename Body>
DetileStatus with(DetileVbiDecoder *self, Body body)
{
    return self ? guarded(self->log, [&] { body(self->decoder); }) : DETILE_ERROR_ARGUMENT;
}

Markup checked_markup(DetileVbiMarkup markup)
{
    switch (markup) {
    case DETILE_VBI_MARKUP_PLAIN:
        return Markup::plain;
    case DETILE_VBI_MARKUP_SRT:
        return Markup::srt;
    case DETILE_VBI_MARKUP_WEBVTT:
        return Markup::webvtt;
    case DETILE_VBI_MARKUP_ASS:
        return Markup::ass;
    }
    throw Error(DETILE_ERROR_ARGUMENT, "unknown markup ", static_cast<int>(markup));
}

} // namespace

DetileStatus detile_vbi_decoder_create(unsigned events, DetileVbiMarkup markup,
                                       const DetileLog *log, DetileVbiDecoder **decoder)
{
    return guarded(Log(log), [&] {
        required(decoder, "decoder") = nullptr;
        *decoder = new DetileVbiDecoder{Log(log), {events, checked_markup(markup)}};
    });
}

void detile_vbi_decoder_destroy(DetileVbiDecoder *decoder)
{
    delete decoder;
}

DetileStatus detile_vbi_decoder_set_service(DetileVbiDecoder *decoder, int service)
{
    return with(decoder, [&](EventDecoder &self) {
        const Service checked = checked_service(service);
        self.settings().named.clear();
        self.settings().name(checked);
    });
}

DetileStatus detile_vbi_decoder_add_service(DetileVbiDecoder *decoder, int service)
{
    return with(decoder,
                [&](EventDecoder &self) { self.settings().name(checked_service(service)); });
}

DetileStatus detile_vbi_decoder_set_language(DetileVbiDecoder *decoder, const char *language)
{
    return with(decoder, [&](EventDecoder &self) {
        self.settings().languages = parse_languages(language ? language : "");
    });
}

DetileStatus detile_vbi_decoder_set_flags(DetileVbiDecoder *decoder, unsigned flags)
{
    return with(decoder, [&](EventDecoder &self) { self.set_flags(flags); });
}

DetileStatus detile_vbi_decoder_feed(DetileVbiDecoder *decoder, const uint8_t *data, size_t size)
{
    return with(decoder, [&](EventDecoder &self) {
        if (size > 0)
            self.feed({&required(data, "data"), size});
    });
}

DetileStatus detile_vbi_decoder_finish(DetileVbiDecoder *decoder)
{
    return with(decoder, [](EventDecoder &self) { self.finish(); });
}

const DetileVbiEvent *detile_vbi_decoder_next(DetileVbiDecoder *decoder)
{
    return decoder ? decoder->decoder.next() : nullptr;
}

DetileStatus detile_vbi_decoder_summary(DetileVbiDecoder *decoder, const DetileVbiSummary **summary)
{
    return with(decoder,
                [&](EventDecoder &self) { required(summary, "summary") = &self.summary(); });
}
