// SPDX-License-Identifier: BSD-2-Clause
// The C face of Sidecar, and the calls that need no object.
#include "base/error.hpp"
#include "vbi/cues/markup.hpp"
#include "vbi/sidecar/sidecar.hpp"

using namespace detile;
using namespace detile::vbi;

struct DetileVbiDemuxer {
    Log log;
    Sidecar demuxer;
};

namespace {

template <typename Body>
DetileStatus with(DetileVbiDemuxer *self, Body body)
{
    return self ? guarded(self->log, [&] { body(self->demuxer); }) : DETILE_ERROR_ARGUMENT;
}

std::optional<Ticks> optional_stamp(int64_t time)
{
    return time == DETILE_VBI_NO_TIME ? std::nullopt : std::optional(time & stamp_mask);
}

Bytes checked_bytes(const uint8_t *data, size_t size)
{
    return size == 0 ? Bytes{} : Bytes{&required(data, "data"), size};
}

/// The upper bound leaves room to add a length.
Position checked_position(int64_t position, bool may_be_end)
{
    if (position < 0 || (position > INT64_MAX / 64 && !(may_be_end && position == DETILE_VBI_END)))
        throw Error(DETILE_ERROR_ARGUMENT, "position ", position, " is outside any file");
    return position;
}

} // namespace

DetileStatus detile_vbi_parse_service(const char *name, int *service, const DetileLog *log)
{
    return guarded(Log(log), [&] {
        required(service, "service") = number(parse_service(&required(name, "name")));
    });
}

DetileStatus detile_vbi_parse_language(const char *name, const char **code, const DetileLog *log)
{
    return guarded(Log(log), [&] {
        const Language *language = parse_languages(&required(name, "name")).begin()->second;
        required(code, "code") = language ? language->code.data() : "";
    });
}

int detile_vbi_has_zvbi()
{
    return has_zvbi ? 1 : 0;
}

int detile_vbi_is_payload(const uint8_t *data, size_t size)
{
    return data && is_payload({data, size}) ? 1 : 0;
}

const char *detile_vbi_ass_header()
{
    return ass_header;
}

DetileStatus detile_vbi_demuxer_create(unsigned streams, int service, DetileVbiRead read,
                                       void *opaque, const DetileLog *log,
                                       DetileVbiDemuxer **demuxer)
{
    return guarded(Log(log), [&] {
        required(demuxer, "demuxer") = nullptr;
        Read reader;
        if (read)
            reader = [read, opaque](Position position, std::span<uint8_t> buffer) {
                return read(opaque, position, buffer.data(), buffer.size());
            };
        *demuxer = new DetileVbiDemuxer{Log(log), {streams, checked_service(service), reader}};
    });
}

void detile_vbi_demuxer_destroy(DetileVbiDemuxer *demuxer)
{
    with(demuxer, [&](Sidecar &self) { self.report(demuxer->log); });
    delete demuxer;
}

DetileStatus detile_vbi_demuxer_set_language(DetileVbiDemuxer *demuxer, const char *language)
{
    return with(demuxer, [&](Sidecar &self) {
        self.set_languages(parse_languages(language ? language : ""));
    });
}

DetileStatus detile_vbi_demuxer_set_size(DetileVbiDemuxer *demuxer, int64_t size)
{
    return with(demuxer, [&](Sidecar &self) { self.set_size(checked_position(size, false)); });
}

DetileStatus detile_vbi_demuxer_feed(DetileVbiDemuxer *demuxer, const uint8_t *data, size_t size)
{
    return with(demuxer, [&](Sidecar &self) { self.feed(checked_bytes(data, size)); });
}

DetileStatus detile_vbi_demuxer_feed_pes(DetileVbiDemuxer *demuxer, uint8_t stream_id,
                                         int64_t position, int64_t pts, int64_t dts,
                                         const uint8_t *payload, size_t size)
{
    return with(demuxer, [&](Sidecar &self) {
        self.feed(Pes{stream_id, checked_position(position, false), optional_stamp(pts),
                      optional_stamp(dts), checked_bytes(payload, size)});
    });
}

DetileStatus detile_vbi_demuxer_seek(DetileVbiDemuxer *demuxer, int64_t position,
                                     int64_t not_before)
{
    return with(demuxer, [&](Sidecar &self) {
        self.seek(checked_position(position, false), optional_stamp(not_before));
    });
}

DetileStatus detile_vbi_demuxer_find_streams(DetileVbiDemuxer *demuxer, int64_t position)
{
    return with(demuxer,
                [&](Sidecar &self) { self.find_streams(checked_position(position, true)); });
}

DetileStatus detile_vbi_demuxer_next(DetileVbiDemuxer *demuxer, int64_t position, unsigned flags,
                                     const DetileVbiPacket **packet)
{
    return with(demuxer, [&](Sidecar &self) {
        required(packet, "packet") = nullptr;
        *packet = self.next(checked_position(position, true), flags);
    });
}

DetileStatus detile_vbi_demuxer_programme(DetileVbiDemuxer *demuxer,
                                          const DetileVbiProgramme **programme)
{
    return with(demuxer,
                [&](Sidecar &self) { required(programme, "programme") = &self.programme(); });
}

DetileStatus detile_vbi_demuxer_check_shape(DetileVbiDemuxer *demuxer, double aspect)
{
    return with(demuxer, [&](Sidecar &self) { self.check_shape(aspect, demuxer->log); });
}

DetileStatus detile_vbi_demuxer_add_captions(DetileVbiDemuxer *demuxer, int64_t position,
                                             int64_t pts, const uint8_t **data, size_t *size)
{
    return with(demuxer, [&](Sidecar &self) {
        const Bytes video =
            self.add_captions(checked_position(position, false), optional_stamp(pts),
                              checked_bytes(required(data, "data"), required(size, "size")));
        *data = video.data();
        *size = video.size();
    });
}

int64_t detile_vbi_demuxer_time(const DetileVbiDemuxer *demuxer, unsigned flags)
{
    const bool follow_jumps = (flags & DETILE_VBI_FOLLOW_JUMPS) != 0;
    const auto time = demuxer ? demuxer->demuxer.host_time(follow_jumps) : std::nullopt;
    return time.value_or(DETILE_VBI_NO_TIME);
}

const DetileVbiStream *detile_vbi_demuxer_stream(const DetileVbiDemuxer *demuxer, size_t index)
{
    return demuxer ? demuxer->demuxer.streams().stream(index) : nullptr;
}
