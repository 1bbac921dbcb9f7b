/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Captions, teletext, WSS and VPS from the VBI packets that the ivtv and cx18 drivers splice into
 * an MPEG-2 program stream.
 *
 * DetileVbiDecoder turns a recording's bytes into events, from start to end. DetileVbiDemuxer
 * runs beside a program stream demuxer and supplies the extra streams, with seeking.
 *
 * Threads: an object may be used by one thread at a time. Objects share nothing.
 * Ownership: every struct and string that a call returns belongs to the library. Later releases
 * may add fields at the end of those structs, so do not allocate them or keep arrays of them.
 * Time is counted in ticks of 1/90000 s, positions in bytes. Text is UTF-8.
 */
#ifndef DETILE_VBI_H
#define DETILE_VBI_H

#include <detile/common.h>

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DETILE_VBI_TICKS_PER_SECOND 90000
#define DETILE_VBI_NO_TIME INT64_MIN

/** A service is a number: 1 to 4 for CC1 to CC4, 100 to 899 for a teletext page, or this. */
#define DETILE_VBI_SERVICE_AUTO 0

/** Reads "cc1" to "cc4", a page such as "888", or "auto", in any letter case. */
DETILE_API DetileStatus detile_vbi_parse_service(const char *name, int *service,
                                                 const DetileLog *log);

/**
 * Reads an ISO 639 code of two letters or three, in either form and any letter case, and sets
 * `*code` to the ISO 639-2/B one. "auto" and "" give "". An unknown code logs the known ones.
 * It also reads a list such as "cc1=eng,cc3=spa", and then gives the lowest service's code.
 */
DETILE_API DetileStatus detile_vbi_parse_language(const char *name, const char **code,
                                                  const DetileLog *log);

/** 0 in a build without libzvbi. Such a build finds subtitle pages, but no text and no VPS. */
DETILE_API int detile_vbi_has_zvbi(void);

/** Whether a private stream 1 payload begins with the four bytes that mark IVTV VBI. */
DETILE_API int detile_vbi_is_payload(const uint8_t *data, size_t size);

/** The ASS script header that goes with our cues, up to the "Format:" line of its events. */
DETILE_API const char *detile_vbi_ass_header(void);

/* ---- Decoding from start to end ---- */

typedef struct DetileVbiDecoder DetileVbiDecoder;

/** How a cue spells its style and place, and keeps its characters from being read as markup. */
typedef enum DetileVbiMarkup {
    DETILE_VBI_MARKUP_PLAIN,
    DETILE_VBI_MARKUP_SRT,
    DETILE_VBI_MARKUP_WEBVTT,
    DETILE_VBI_MARKUP_ASS
} DetileVbiMarkup;

typedef enum DetileVbiEventType {
    DETILE_VBI_EVENT_CUE = 1 << 0,      /**< Comes when the cue is known to have ended. */
    DETILE_VBI_EVENT_CAPTION = 1 << 1,  /**< Two bytes of one channel, rewritten as CC1. */
    DETILE_VBI_EVENT_TELETEXT = 1 << 2, /**< Any teletext line: 42 bytes, as in a .t42 file. */
    DETILE_VBI_EVENT_WSS = 1 << 3,      /**< This and the next two come when a value changes. */
    DETILE_VBI_EVENT_VPS = 1 << 4,
    DETILE_VBI_EVENT_XDS = 1 << 5,
    DETILE_VBI_EVENT_CLOCK = 1 << 6, /**< The video's clock starts, or jumps. */
    /**
     * A packet of video or audio has a stamp that can be believed, for a caller that copies them.
     * Only the first video stream's have a `time`; for the others it is DETILE_VBI_NO_TIME.
     */
    DETILE_VBI_EVENT_STAMP = 1 << 7
} DetileVbiEventType;

typedef struct DetileVbiWss {
    unsigned bits;      /**< All 14. */
    const char *aspect; /**< Of the picture: "4:3", "14:9", "16:9" or ">16:9". */
    /** "full", "letterbox", "letterbox top" or "anamorphic". */
    const char *format;
    int anamorphic; /**< The one format that changes the shape of the pixels. */
    int film;
    int teletext_subtitles;
    int surround;
    int copyright;
    int copy_restricted;
} DetileVbiWss;

typedef struct DetileVbiVps {
    unsigned cni;                 /**< The network. */
    int month, day, hour, minute; /**< The programme's announced start, unless `control` is set. */
    /** NULL, or "timer control", "inhibit", "interruption", "continue" or "no label". */
    const char *control;
} DetileVbiVps;

/** All that is known so far; the rest is "". */
typedef struct DetileVbiXds {
    const char *title;
    const char *network;
    const char *call_letters;
    const char *rating;
} DetileVbiXds;

typedef struct DetileVbiEvent {
    DetileVbiEventType type;
    int64_t time;         /**< From the recording's start, with jumps of its clock taken out. */
    int64_t duration;     /**< CUE */
    int service;          /**< CUE, CAPTION */
    const char *text;     /**< CUE */
    const char *settings; /**< CUE: what follows the times in WebVTT; "" in other markups. */
    const uint8_t *data;  /**< CAPTION, TELETEXT */
    size_t size;
    const DetileVbiWss *wss;
    const DetileVbiVps *vps;
    const DetileVbiXds *xds;
    int64_t position; /**< CLOCK: from this byte on, ... */
    int64_t stamp;    /**< ... this 33-bit stamp means `time`, which may be a little below 0. */
    /**
     * STAMP: the PES packet at `position` is decoded at `stamp`, which is mended, and does not wrap
     * within a piece. Pieces count up from 0 at each cut, and those of one piece are on one clock.
     */
    int64_t piece;
} DetileVbiEvent;

typedef struct DetileVbiServiceInfo {
    int service;
    const char *name;     /**< "cc1", "888" */
    const char *title;    /**< "CC1", "Teletext 888" */
    const char *language; /**< ISO 639-2/B, or "" where the broadcast does not tell. */
    int64_t cues;         /**< A page may be announced and stay empty. */
    /** 1 for the service to take if the user names none, 2 for the next; 0 if it has no text. */
    int preference;
    int has_dialogue; /**< It has had more to say than a notice has. */
    int set_is_guess; /**< Nothing named the page's character set, so a western one was taken. */
} DetileVbiServiceInfo;

/** One format of DetileVbiWss, and the share of the frames that have it, from 0 to 1. */
typedef struct DetileVbiShape {
    const char *aspect;
    const char *format;
    double share;
} DetileVbiShape;

/** What the recording says of itself for longest. Text that it does not say is "". */
typedef struct DetileVbiProgramme {
    const char *title;   /**< From XDS. */
    const char *station; /**< From XDS, or the status text of teletext packet 8/30. */
    const char *date;    /**< From the same, as in "2008-05-17". Local, if the zone is sent. */
    /** The shares of the frames that WSS calls anamorphic, and that it calls anything else. */
    double wide_share, narrow_share;
    /** 16 and 9, or 4 and 3, if one of those shares is over half. Otherwise 0. */
    int aspect_width, aspect_height;
    const DetileVbiShape *const *shapes;
    size_t shape_count;
    const int *pages; /**< All the teletext pages that were seen, subtitles or not, in order. */
    size_t page_count;
} DetileVbiProgramme;

/** A stretch in which the recording has lost its picture or its sound, or part of it. */
typedef struct DetileVbiLoss {
    int64_t time;
    int64_t duration; /**< 0 if the stamps do not tell. */
    int is_picture;
} DetileVbiLoss;

typedef struct DetileVbiSummary {
    int64_t duration;
    int64_t packets; /**< 0 means that the input has no IVTV VBI. */
    int64_t caption_lines, teletext_lines, wss_lines, vps_lines;
    int64_t damaged_packets; /**< Cut short, too long, or at odds with their mask. */
    int64_t missing_packets;
    int64_t repaired_stamps;
    int64_t clock_jumps;
    int64_t caption_errors;  /**< Byte pairs that are broken, dropped or noise, and bad XDS sums. */
    int64_t teletext_errors; /**< Lines with a bad address, and bad lines of subtitle pages. */
    int64_t signal_errors;   /**< WSS and VPS lines that failed validation. */
    int64_t skipped_bytes;   /**< Part of no whole packet. */
    const char *damage;      /**< The counts of faults as one sentence, or "" if all are 0. */
    /** Caption channels in order, then pages in the order in which they first showed text. */
    const DetileVbiServiceInfo *const *services;
    size_t service_count;
    int64_t dropouts; /**< Times that the captions or the teletext went away for over 1.5 s. */
    const DetileVbiProgramme *programme;
    const DetileVbiLoss *const *losses; /**< In the order of their times. */
    size_t loss_count;
    const char *lost;    /**< The first few of those as one sentence, or "". */
    int64_t field_swaps; /**< Times that the two fields' captions were taken to change places. */
} DetileVbiSummary;

/** `events` is the sum of the DetileVbiEventType values that are wanted. */
DETILE_API DetileStatus detile_vbi_decoder_create(unsigned events, DetileVbiMarkup markup,
                                                  const DetileLog *log, DetileVbiDecoder **decoder);
DETILE_API void detile_vbi_decoder_destroy(DetileVbiDecoder *decoder);

typedef enum DetileVbiDecoderFlag {
    /** A row that stays on screen as others are added, as in roll-up, is in one cue only. */
    DETILE_VBI_NO_ROLL = 1 << 0,
    /** Cues have no colour and no place. Italics and underlining stay. */
    DETILE_VBI_PLAIN = 1 << 1,
    /**
     * Nobody waits for the events. Teletext cues are held until their character set is announced:
     * without this flag in the first 25 s of the teletext, and with it in the first five minutes.
     */
    DETILE_VBI_NOT_LIVE = 1 << 2
} DetileVbiDecoderFlag;

/** This and the next three must come before the first bytes. `flags` is a sum of the above. */
DETILE_API DetileStatus detile_vbi_decoder_set_flags(DetileVbiDecoder *decoder, unsigned flags);

/** The service that the user named. A page is then decoded even if it lacks the subtitle flag. */
DETILE_API DetileStatus detile_vbi_decoder_set_service(DetileVbiDecoder *decoder, int service);

/** Names one more service. */
DETILE_API DetileStatus detile_vbi_decoder_add_service(DetileVbiDecoder *decoder, int service);

/**
 * The language of the named services, or of all if none is named; or a list of services with their
 * languages. It chooses the teletext character set, whatever the broadcast says. NULL is "auto";
 * see detile_vbi_parse_language().
 */
DETILE_API DetileStatus detile_vbi_decoder_set_language(DetileVbiDecoder *decoder,
                                                        const char *language);

/** The next bytes, in pieces of any size. Damage is counted, and is never a failure. */
DETILE_API DetileStatus detile_vbi_decoder_feed(DetileVbiDecoder *decoder, const uint8_t *data,
                                                size_t size);

/** There are no more bytes. This ends the cues that are still on screen. */
DETILE_API DetileStatus detile_vbi_decoder_finish(DetileVbiDecoder *decoder);

/**
 * The next event, or NULL until more is fed. Events wait in memory, so take them after each feed.
 * The event lasts until the next call of this function.
 */
DETILE_API const DetileVbiEvent *detile_vbi_decoder_next(DetileVbiDecoder *decoder);

/** What was found so far. It lasts until the next call of this function. */
DETILE_API DetileStatus detile_vbi_decoder_summary(DetileVbiDecoder *decoder,
                                                   const DetileVbiSummary **summary);

/* ---- Extra streams for a program stream demuxer, here called the host ---- */

typedef struct DetileVbiDemuxer DetileVbiDemuxer;

typedef enum DetileVbiStreamKind {
    DETILE_VBI_STREAM_TEXT = 1 << 0,     /**< Whole cues: ASS events as Matroska stores them. */
    DETILE_VBI_STREAM_CC = 1 << 1,       /**< One caption channel, as EIA-608 triplets of CC1. */
    DETILE_VBI_STREAM_TELETEXT = 1 << 2, /**< Every teletext line, as DVB data units. */
    DETILE_VBI_STREAM_DATA = 1 << 3      /**< Each payload whole. */
} DetileVbiStreamKind;

typedef struct DetileVbiStream {
    DetileVbiStreamKind kind;
    int service; /**< TEXT and CC; DETILE_VBI_SERVICE_AUTO until the choice is made. */
    const char *title;
    const char *language; /**< May be "". TELETEXT: one code per page, with commas between. */
    const uint8_t *extradata;
    size_t extradata_size;
    unsigned revision; /**< Starts at 1, and grows when a field above changes. */
} DetileVbiStream;

typedef struct DetileVbiPacket {
    size_t stream;
    int64_t time; /**< On the video's clock; near a wrap it may lie just outside 33 bits. */
    int64_t duration;
    int64_t position; /**< Of the VBI packet; -1 for a cue, which comes of many. */
    const uint8_t *data;
    size_t size;
} DetileVbiPacket;

/** Reads up to `size` bytes at `position`, and returns how many: 0 at the end or on failure. */
typedef size_t (*DetileVbiRead)(void *opaque, int64_t position, uint8_t *buffer, size_t size);

/** The host's position once it has nothing left. */
#define DETILE_VBI_END INT64_MAX

/**
 * `streams` is a sum of DetileVbiStreamKind values, and `service` picks what the first TEXT stream
 * carries (and the first CC stream, if it is a caption channel). With DETILE_VBI_SERVICE_AUTO
 * that is the service with the dialogue. Until one has had three different cues, or a page nine,
 * the choice may change, and a service that had a stream of its own by then is given in both.
 *
 * With `read`, the demuxer reads the input for itself, a bounded way ahead of the host, so that a
 * cue comes before its picture. Without, the host feeds it, and a cue comes when it has ended.
 */
DETILE_API DetileStatus detile_vbi_demuxer_create(unsigned streams, int service, DetileVbiRead read,
                                                  void *opaque, const DetileLog *log,
                                                  DetileVbiDemuxer **demuxer);

/** Logs one warning if there was damage, and one if `service` was read to the end and not found. */
DETILE_API void detile_vbi_demuxer_destroy(DetileVbiDemuxer *demuxer);

/** As detile_vbi_decoder_set_language(). Call it before anything is fed or read. */
DETILE_API DetileStatus detile_vbi_demuxer_set_language(DetileVbiDemuxer *demuxer,
                                                        const char *language);

/**
 * With `read`, the first search for streams decodes 51 MiB of the input. Given its size before
 * that, it takes them in samples from along its whole length, and otherwise from its start.
 */
DETILE_API DetileStatus detile_vbi_demuxer_set_size(DetileVbiDemuxer *demuxer, int64_t size);

/** Feeds the input's next bytes. */
DETILE_API DetileStatus detile_vbi_demuxer_feed(DetileVbiDemuxer *demuxer, const uint8_t *data,
                                                size_t size);

/**
 * Feeds the next PES packet instead, for a host that has parsed it. `stream_id` is the last byte
 * of its start code, and absent stamps are DETILE_VBI_NO_TIME. The payload is needed whole for
 * VBI, its first byte for the rest of private stream 1, and otherwise not at all.
 */
DETILE_API DetileStatus detile_vbi_demuxer_feed_pes(DetileVbiDemuxer *demuxer, uint8_t stream_id,
                                                    int64_t position, int64_t pts, int64_t dts,
                                                    const uint8_t *payload, size_t size);

/**
 * The host goes on from `position`. Waiting packets are dropped; with `read`, a cue that is on
 * screen there comes again. Unless `not_before` is DETILE_VBI_NO_TIME, cues are cut so that none
 * starts before that time.
 */
DETILE_API DetileStatus detile_vbi_demuxer_seek(DetileVbiDemuxer *demuxer, int64_t position,
                                                int64_t not_before);

/**
 * Brings the list of streams up to date without taking a packet. The list stays empty until the
 * host, at `position`, has met its own streams, so that those keep their indexes.
 */
DETILE_API DetileStatus detile_vbi_demuxer_find_streams(DetileVbiDemuxer *demuxer,
                                                        int64_t position);

typedef enum DetileVbiNextFlag {
    /**
     * Times jump where the video's do, for callers that see the video or audio and repair all
     * streams alike. Without it, the jumps are taken out.
     */
    DETILE_VBI_FOLLOW_JUMPS = 1 << 0,
    /**
     * When fed, a TEXT stream that has been silent for 30 s gets an event with no text, for
     * callers that wait for every stream to pass a certain time.
     */
    DETILE_VBI_KEEP_ALIVE = 1 << 1
} DetileVbiNextFlag;

/**
 * Sets `*packet` to one that is due now that the host has delivered all before `position`, or to
 * NULL. Call it until NULL before each packet of the host's own. It may add and revise streams.
 * `flags` is a sum of DetileVbiNextFlag values. The packet lasts until the next call.
 */
DETILE_API DetileStatus detile_vbi_demuxer_next(DetileVbiDemuxer *demuxer, int64_t position,
                                                unsigned flags, const DetileVbiPacket **packet);

/**
 * How far the host had come at the last detile_vbi_demuxer_next(), on the clock of the packets
 * that are given for `flags`. DETILE_VBI_NO_TIME before the first picture, and during a jump.
 */
DETILE_API int64_t detile_vbi_demuxer_time(const DetileVbiDemuxer *demuxer, unsigned flags);

/** What a host can do to its own streams with the next three calls, if its user asks. */
typedef enum DetileVbiApply {
    DETILE_VBI_APPLY_ASPECT = 1 << 0,
    DETILE_VBI_APPLY_TITLE = 1 << 1,
    DETILE_VBI_APPLY_A53 = 1 << 2
} DetileVbiApply;

/** What the search for streams found, or all that was fed. It lasts until any next call. */
DETILE_API DetileStatus detile_vbi_demuxer_programme(DetileVbiDemuxer *demuxer,
                                                     const DetileVbiProgramme **programme);

/** Logs a warning if the video, which is `aspect` times as wide as high, disagrees with that. */
DETILE_API DetileStatus detile_vbi_demuxer_check_shape(DetileVbiDemuxer *demuxer, double aspect);

/**
 * Puts both fields' caption pairs into their pictures, as A/53 user data. Call it for each packet
 * of the first MPEG-2 video stream, which may be a PES payload or a whole picture. It changes
 * `*data` and `*size` if it has added anything, to bytes that last until any next call. Without
 * `read`, a pair has not come when its picture does, and goes into the picture 1.2 s later.
 */
DETILE_API DetileStatus detile_vbi_demuxer_add_captions(DetileVbiDemuxer *demuxer, int64_t position,
                                                        int64_t pts, const uint8_t **data,
                                                        size_t *size);

/** NULL past the last. Streams are never removed. It lasts until the list is next updated. */
DETILE_API const DetileVbiStream *detile_vbi_demuxer_stream(const DetileVbiDemuxer *demuxer,
                                                            size_t index);

#ifdef __cplusplus
}
#endif

#endif
