/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Sends one drm_prime frame through a real filter graph, and prints the picture that comes out.
 *
 *   drm_graph FILTERS WIDTH HEIGHT FOURCC MODIFIER OBJECT OFFSET PITCH OBJECT OFFSET PITCH
 *
 * Standard input becomes a memfd, which is both of the frame's objects. With DRM_GRAPH_DIRECT in
 * the environment, standard input is the object itself: a dma-buf. With DRM_GRAPH_POOL, the frame
 * is sent five times, each under a new descriptor, and standard error gets the number of the
 * object's mappings after each, and after the end of the stream.
 */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier) */

#include <libavfilter/buffersink.h>
#include <libavfilter/buffersrc.h>
#include <libavutil/hwcontext.h>
#include <libavutil/hwcontext_drm.h>
#include <libavutil/imgutils.h>

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

static void check(int result)
{
    if (result < 0) {
        fprintf(stderr, "%s\n", av_err2str(result));
        exit(1);
    }
}

static AVBufferRef *frames_context(int width, int height)
{
    AVBufferRef *device = av_hwdevice_ctx_alloc(AV_HWDEVICE_TYPE_DRM);
    check(device ? av_hwdevice_ctx_init(device) : AVERROR(ENOSYS));
    AVBufferRef *reference = av_hwframe_ctx_alloc(device);
    AVHWFramesContext *frames = (AVHWFramesContext *)reference->data;
    frames->format = AV_PIX_FMT_DRM_PRIME;
    frames->sw_format = AV_PIX_FMT_NV12;
    frames->width = width;
    frames->height = height;
    check(av_hwframe_ctx_init(reference));
    return reference;
}

static AVDRMObjectDescriptor input_object(uint64_t modifier)
{
    if (getenv("DRM_GRAPH_DIRECT"))
        return (AVDRMObjectDescriptor){STDIN_FILENO, lseek(STDIN_FILENO, 0, SEEK_END), modifier};
    AVDRMObjectDescriptor object = {memfd_create("frame", 0), 0, modifier};
    char chunk[4096];
    for (size_t got; (got = fread(chunk, 1, sizeof chunk, stdin)) > 0; object.size += got)
        check((int)write(object.fd, chunk, got));
    return object;
}

static AVFrame *read_frame(char **words)
{
    AVFrame *frame = av_frame_alloc();
    frame->format = AV_PIX_FMT_DRM_PRIME;
    frame->width = atoi(words[0]);
    frame->height = atoi(words[1]);
    frame->hw_frames_ctx = frames_context(frame->width, frame->height);
    frame->buf[0] = av_buffer_allocz(sizeof(AVDRMFrameDescriptor));
    frame->data[0] = frame->buf[0]->data;

    const AVDRMObjectDescriptor object = input_object(strtoull(words[3], NULL, 0));
    const char *fourcc = words[2];
    *(AVDRMFrameDescriptor *)frame->data[0] =
        (AVDRMFrameDescriptor){2,
                               {object, object},
                               1,
                               {{MKTAG(fourcc[0], fourcc[1], fourcc[2], fourcc[3]),
                                 2,
                                 {{atoi(words[4]), atoi(words[5]), atoi(words[6])},
                                  {atoi(words[7]), atoi(words[8]), atoi(words[9])}}}}};
    return frame;
}

static void print_mappings(int fd)
{
    struct stat status;
    char wanted[64];
    char line[512];
    int count = 0;
    check(fstat(fd, &status));
    snprintf(wanted, sizeof wanted, " %02x:%02x %llu ", major(status.st_dev), minor(status.st_dev),
             (unsigned long long)status.st_ino);
    FILE *maps = fopen("/proc/self/maps", "r");
    check(maps ? 0 : AVERROR(errno));
    while (fgets(line, sizeof line, maps))
        count += strstr(line, wanted) != NULL;
    fclose(maps);
    fprintf(stderr, "%d ", count);
}

/* Leaves the last picture in `frame`. */
static void send_as_pool(AVFilterContext *source, AVFilterContext *sink, AVFrame *frame)
{
    AVFrame *input = av_frame_clone(frame);
    AVDRMObjectDescriptor *objects = ((AVDRMFrameDescriptor *)input->data[0])->objects;
    for (int i = 0; i < 5; i++) {
        objects[0].fd = objects[1].fd = dup(objects[0].fd);
        av_frame_unref(frame);
        check(av_buffersrc_write_frame(source, input));
        check(av_buffersink_get_frame(sink, frame));
        print_mappings(objects[0].fd);
    }
    check(av_buffersrc_add_frame(source, NULL));
    check(av_buffersink_get_frame(sink, av_frame_alloc()) == AVERROR_EOF ? 0 : AVERROR_BUG);
    print_mappings(objects[0].fd);
}

int main(int argc, char **argv)
{
    check(argc == 12 ? 0 : AVERROR(EINVAL));
    av_log_set_level(AV_LOG_WARNING);
    AVFrame *frame = read_frame(argv + 2);

    AVFilterGraph *graph = avfilter_graph_alloc();
    AVFilterContext *source =
        avfilter_graph_alloc_filter(graph, avfilter_get_by_name("buffer"), "in");
    AVBufferSrcParameters *parameters = av_buffersrc_parameters_alloc();
    parameters->format = frame->format;
    parameters->width = frame->width;
    parameters->height = frame->height;
    parameters->time_base = (AVRational){1, 25};
    parameters->hw_frames_ctx = frame->hw_frames_ctx;
    check(av_buffersrc_parameters_set(source, parameters));
    check(avfilter_init_str(source, NULL));

    AVFilterContext *sink;
    AVFilterInOut *first;
    AVFilterInOut *last;
    check(avfilter_graph_create_filter(&sink, avfilter_get_by_name("buffersink"), "out", NULL, NULL,
                                       graph));
    check(avfilter_graph_parse2(graph, argv[1], &first, &last));
    check(avfilter_link(source, 0, first->filter_ctx, 0));
    check(avfilter_link(last->filter_ctx, 0, sink, 0));
    check(avfilter_graph_config(graph, NULL));

    if (getenv("DRM_GRAPH_POOL")) {
        send_as_pool(source, sink, frame);
    } else {
        check(av_buffersrc_add_frame(source, frame));
        check(av_buffersink_get_frame(sink, frame));
    }
    const int size = av_image_get_buffer_size(frame->format, frame->width, frame->height, 1);
    uint8_t *picture = av_malloc(size);
    check(av_image_copy_to_buffer(picture, size, (const uint8_t *const *)frame->data,
                                  frame->linesize, frame->format, frame->width, frame->height, 1));
    return fwrite(picture, size, 1, stdout) == 1 ? 0 : 1;
}
