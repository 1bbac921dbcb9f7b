/*
 * The VBI streams of a recording as guests in the ffmpeg command: which outputs get them
 *
 * SPDX-License-Identifier: LGPL-2.1-or-later
 */

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "libavutil/avstring.h"
#include "libavutil/mem.h"
#include "ffmpeg_vbi_state.h"

/** An output as it would be with the guest, so that stream specifiers can be tried on it. */
typedef struct Trial {
    AVFormatContext *fc;
    AVStream *guest;
    enum AVCodecID codec_id;
    int nb_subtitles; ///< with the guest
    int has_video;
    int is_streamed;
} Trial;

static int format_takes(Trial *trial, const AVOutputFormat *format, const char *url,
                        const AVDictionary *options);

static int is_plain_file(const char *url)
{
    const char *protocol = avio_find_protocol_name(url);
    struct stat status;

    return protocol && !strcmp(protocol, "file") && (stat(url, &status) || S_ISREG(status.st_mode));
}

/* NOLINTBEGIN(misc-no-recursion): a muxer may wrap another, and each step uses up some text. */

static int inner_format_takes(Trial *trial, const char *name, const char *url,
                              const AVDictionary *options)
{
    const AVOutputFormat *format = av_guess_format(name, name ? NULL : url, NULL);

    return format && format_takes(trial, format, url, options);
}

/* The tee muxer's "select" is a list of stream specifiers. */
static int selects_guest(const Trial *trial, const char *list)
{
    while (*list) {
        char *specifier = av_get_token(&list, ",");
        const int match =
            !specifier || avformat_match_stream_specifier(trial->fc, trial->guest, specifier);

        av_free(specifier);
        if (match)
            return 1;
        list += *list == ',';
    }
    return 0;
}

/* One output of the tee muxer: a name, with [key=value:...] before it or not. */
static int branch_takes(Trial *trial, const char *branch)
{
    AVDictionary *options = NULL;
    const char *select;
    char *key, *value;
    int takes;

    if (*branch == '[') {
        do {
            branch++;
        } while (av_opt_get_key_value(&branch, "=", ":]", 0, &key, &value) >= 0 &&
                 av_dict_set(&options, key, value,
                             AV_DICT_DONT_STRDUP_KEY | AV_DICT_DONT_STRDUP_VAL) >= 0 &&
                 *branch == ':');
        branch += *branch == ']';
    }
    select = option_value(options, "select");
    takes  = inner_format_takes(trial, option_value(options, "f"), branch, options) ||
            (select && !selects_guest(trial, select));
    av_dict_free(&options);
    return takes;
}

static int tee_takes(Trial *trial, const char *url)
{
    int takes = 1;

    while (takes && *url) {
        char *branch = av_get_token(&url, "|");

        takes = branch && branch_takes(trial, branch);
        av_free(branch);
        url += *url == '|';
    }
    return takes;
}

/* A muxer that does not say yes may well accept the stream, and write something unreadable. */
static int format_takes(Trial *trial, const AVOutputFormat *format, const char *url,
                        const AVDictionary *options)
{
    static const char *const wrappers[][2] = {
        { "segment", "segment_format" },
        { "ssegment", "segment_format" },
        { "fifo", "fifo_format" },
    };

    trial->is_streamed |= !strcmp(format->name, "hls") || option_value(options, "segment_list");
    for (size_t i = 0; i < FF_ARRAY_ELEMS(wrappers); i++)
        if (av_match_name(wrappers[i][0], format->name))
            return inner_format_takes(trial, option_value(options, wrappers[i][1]), url, NULL);
    if (!strcmp(format->name, "tee"))
        return tee_takes(trial, url);
    trial->is_streamed |= !is_plain_file(url);

    /* NUT does say yes, but has nowhere to put a cue's duration. */
    if (avformat_query_codec(format, trial->codec_id, FF_COMPLIANCE_NORMAL) != 1 ||
        !strcmp(format->name, "nut"))
        return 0;
    /* It has room for one subtitle stream beside the video, and a map must list every stream. */
    if (!strcmp(format->name, "hls"))
        return trial->nb_subtitles == 1 && trial->has_video &&
               !option_value(options, "var_stream_map");
    if (format->video_codec == AV_CODEC_ID_NONE && format->audio_codec == AV_CODEC_ID_NONE)
        return trial->fc->nb_streams == 1;
    return 1;
}

/* NOLINTEND(misc-no-recursion) */

/* What ffmpeg would make of the guest, or AV_CODEC_ID_NONE if it would fail. */
static enum AVCodecID choose_codec(const OptionsContext *o, const AVFormatContext *oc,
                                   const Trial *trial)
{
    const AVCodecDescriptor *descriptor;
    const AVCodec *encoder;
    const char *name = NULL;

    for (int i = 0; i < NB_OPTIONS(o, codec_names); i++)
        if (avformat_match_stream_specifier(trial->fc, trial->guest,
                                            OPTION(o, codec_names, i).specifier) > 0)
            name = (const char *)OPTION(o, codec_names, i).u.str;

    if (name && !strcmp(name, "copy"))
        return AV_CODEC_ID_ASS;
    if (!name)
        encoder = avcodec_find_encoder(
            av_guess_codec(oc->oformat, NULL, oc->url, NULL, AVMEDIA_TYPE_SUBTITLE));
    else if (!(encoder = avcodec_find_encoder_by_name(name)) &&
             (descriptor = avcodec_descriptor_get_by_name(name)))
        encoder = avcodec_find_encoder(descriptor->id);

    descriptor = encoder ? avcodec_descriptor_get(encoder->id) : NULL;
    if (!descriptor || !(descriptor->props & AV_CODEC_PROP_TEXT_SUB) ||
        !avcodec_find_decoder(AV_CODEC_ID_ASS))
        return AV_CODEC_ID_NONE;
    return encoder->id;
}

static AVStream *add_to_trial(Trial *trial, enum AVMediaType type)
{
    AVStream *st = trial->fc ? avformat_new_stream(trial->fc, NULL) : NULL;

    if (st)
        st->codecpar->codec_type = type;
    trial->nb_subtitles += type == AVMEDIA_TYPE_SUBTITLE;
    trial->has_video |= type == AVMEDIA_TYPE_VIDEO;
    return st;
}

static InputStream *mapped_stream(const StreamMap *map)
{
    if (map->disabled || map->linklabel || map->stream_index < 0)
        return NULL;
    return INPUT_STREAM(input_files[map->file_index], map->stream_index);
}

/* Whether the output can take a guest after its streams, and those of its first nb_maps maps. */
static int output_takes(VBISource *source, const OptionsContext *o, const AVFormatContext *oc,
                        int nb_maps)
{
    Trial trial = { .fc = avformat_alloc_context() };
    int takes;

    for (unsigned i = 0; i < oc->nb_streams; i++)
        add_to_trial(&trial, oc->streams[i]->codecpar->codec_type);
    for (int i = 0; i < nb_maps; i++) {
        const InputStream *ist = mapped_stream(&o->stream_maps[i]);

        if (!o->stream_maps[i].disabled)
            add_to_trial(&trial, ist ? ist->st->codecpar->codec_type : AVMEDIA_TYPE_VIDEO);
    }
    trial.guest    = add_to_trial(&trial, AVMEDIA_TYPE_SUBTITLE);
    trial.codec_id = trial.guest ? choose_codec(o, oc, &trial) : AV_CODEC_ID_NONE;
    takes          = trial.codec_id != AV_CODEC_ID_NONE &&
            format_takes(&trial, oc->oformat, oc->url, o->g->format_opts);
    source->is_streamed = trial.is_streamed;
    avformat_free_context(trial.fc);
    return takes;
}

enum Request {
    REQUEST_NONE,     ///< -map 0, or no -map
    REQUEST_OPTIONAL, ///< -map 0:s?, which also works on an input with no subtitles
    REQUEST_FIRM,     ///< -map 0:s, -map 0:2
};

static enum Request request_for(const OptionsContext *o, const InputStream *ist)
{
    enum Request request = REQUEST_NONE;

    for (int i = 0; i < o->g->nb_opts; i++) {
        const Option *option = &o->g->opts[i];
        char specifier[64], *rest;
        size_t length;

        if (strcmp(option->opt->name, "map") != 0 || !av_isdigit(*option->val) ||
            strtol(option->val, &rest, 0) != INPUT_INDEX(ist))
            continue;
        rest += *rest == ':';
        if (!*rest || !strchr("s#i0123456789", *rest))
            continue;
        length = strcspn(rest, "?,");
        av_strlcpy(specifier, rest, FFMIN(length + 1, sizeof(specifier)));
        if (avformat_match_stream_specifier(input_files[INPUT_INDEX(ist)]->ctx, ist->st,
                                            specifier) > 0)
            request = FFMAX(request, rest[length] == '?' ? REQUEST_OPTIONAL : REQUEST_FIRM);
    }
    return request;
}

/** Whether the output that is being opened goes without a guest. */
static int left_out;

int ff_vbi_hide_guests(const OptionsContext *o, const AVFormatContext *oc)
{
    const int ret = ff_vbi_find_sources();

    if (ret < 0 || o->subtitle_disable)
        return ret;

    for (int i = 0; i < ff_vbi.nb_sources; i++) {
        VBISource *source = &ff_vbi.sources[i];

        source->is_named  = request_for(o, source->ist) != REQUEST_NONE;
        source->is_hidden = !o->nb_stream_maps && !source->is_asked_for &&
                            source->ist->user_set_discard < AVDISCARD_ALL;
        if (source->is_hidden) {
            source->is_waiting            = 1;
            source->user_set_discard      = source->ist->user_set_discard;
            source->ist->user_set_discard = AVDISCARD_ALL;
        }
    }

    for (int i = 0; i < o->nb_stream_maps; i++) {
        StreamMap *map    = &o->stream_maps[i];
        VBISource *source = ff_vbi_source(mapped_stream(map));

        if (!source || source->is_asked_for)
            continue;
        if (!source->is_named)
            map->disabled = source->is_waiting = 1;
        else if (request_for(o, source->ist) == REQUEST_OPTIONAL && !output_takes(source, o, oc, i))
            map->disabled = left_out = 1;
    }
    return 0;
}

static int has_stream(const AVFormatContext *oc, enum AVMediaType type)
{
    for (unsigned i = 0; i < oc->nb_streams; i++)
        if (oc->streams[i]->codecpar->codec_type == type)
            return 1;
    return 0;
}

/* Whether ffmpeg, with no -map, looks for a subtitle stream at all. */
static int chooses_subtitles(const OptionsContext *o, const AVFormatContext *oc)
{
    for (int i = 0; i < NB_OPTIONS(o, codec_names); i++)
        if (!strcmp(OPTION(o, codec_names, i).specifier, "s"))
            return 1;
    return avcodec_find_encoder(oc->oformat->subtitle_codec) != NULL;
}

InputStream *ff_vbi_next_guest(const OptionsContext *o, const AVFormatContext *oc)
{
    const int is_expected = o->nb_stream_maps || chooses_subtitles(o, oc);

    for (int i = 0; i < ff_vbi.nb_sources; i++) {
        VBISource *source = &ff_vbi.sources[i];

        if (source->is_hidden)
            source->ist->user_set_discard = source->user_set_discard;
        source->is_hidden = 0;
        if (!source->is_waiting)
            continue;
        source->is_waiting = 0;
        if (!o->nb_stream_maps && has_stream(oc, AVMEDIA_TYPE_SUBTITLE))
            continue;
        if (is_expected && output_takes(source, o, oc, 0))
            return source->ist;
        left_out = 1;
    }

    if (left_out && (is_expected || has_stream(oc, AVMEDIA_TYPE_VIDEO)))
        av_log(NULL, is_expected ? AV_LOG_WARNING : AV_LOG_INFO,
               "VBI subtitles are left out of %s, which cannot take them with these options.\n",
               oc->url);
    left_out = 0;
    return NULL;
}

/* An option that names no stream, such as -tag or -bsf, was meant for those that the user knew of.
 */
OptionsContext *ff_vbi_guest_options(const OptionsContext *o)
{
    static OptionsContext own;

    own = *o;
    for (const OptionDef *def = options; def->name; def++) {
        if ((def->flags & OPT_SPEC) == OPT_SPEC &&
            def->u.off != offsetof(OptionsContext, codec_names)) {
            SpecifierOpt **list = (SpecifierOpt **)((char *)&own + def->u.off);

            for (int *count = (int *)(list + 1); *count && !*(*list)->specifier; --*count)
                ++*list;
        }
    }
    return &own;
}
