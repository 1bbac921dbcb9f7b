/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * A V4L2 driver for tests, which behaves as ivtv, cx18 and uvcvideo do by their source.
 *
 * A test plugs a device in by writing a script to /dev/fakecard, and unplugs it by closing that.
 * Reading it waits until a program has taken all that the script gives. Nothing runs on a timer:
 * where time matters, the test ticks. tests/kernel/cards.py writes the scripts.
 */
#ifndef FAKECARD_H
#define FAKECARD_H

#include <media/v4l2-ctrls.h>
#include <media/v4l2-device.h>
#include <media/v4l2-ioctl.h>
#include <media/videobuf2-v4l2.h>

enum model {
    IVTV,     /* HM12 and MPEG by read() alone, and a VBI node. */
    CX18,     /* The same, but HM12 or UYVY by streaming too. It numbers only what it delivers. */
    CX18_6_1, /* Before videobuf2: any fourcc is taken, and no sequence or payload is kept. */
    UVC,      /* The script's formats by streaming alone. A short buffer is flagged as damaged. */
    BRIDGE,   /* The same, but it passes short buffers on, and knows no frame rate. */
    BRIDGE_MPLANE,
    MODELS
};

/* The requests of /dev/fakecard. 2 is the kernel's FIGETBSZ. */
enum request { TELL_NODES = 0, TICK = 1, COUNT_HELD = 3, COUNT_SPINS = 4 };

#define MAX_FORMATS 4
#define MAX_PLANES 3

struct script_format {
    u32 fourcc, width, height, field, planes;
    u32 bytesperline[MAX_PLANES];
    u32 sizeimage[MAX_PLANES];
};

/* Of a buffer. cx18 gives one back unfilled after a timeout, and ivtv drops one for want of room.
 */
enum state { GOOD, DAMAGED, UNFILLED, DROPPED };

/* For read(), the buffers are one stream. The MPEG node gives the first with VBI, or the second. */
struct script_buffer {
    u32 state, sequence, microseconds;
    u32 data_offset; /* The bytes before the payload in each plane. */
    u32 start;       /* Of its planes' bytes, in the script. */
    u32 bytes[MAX_PLANES];
};

struct script {
    u32 model, is_60hz, format_count, buffer_count;
    u32 is_endless; /* The raw node repeats the last buffer, and does not fall silent. */
    u32 is_ticked;  /* ivtv's raw node gets a buffer only with each TICK. */
    struct script_format formats[MAX_FORMATS];
    struct script_buffer buffers[];
};

enum role { RAW, MPEG, VBI, OTHER, ROLES };

struct card_node {
    struct video_device video;
    struct file *reader; /* It has the capture, until it is closed. */
    u32 next;            /* The script's buffer. */
    u32 position;        /* In that, for read(). */
    u32 end;
    bool is_dry; /* The last read() took all that the card had for now. */
};

struct card {
    struct v4l2_device v4l2;
    struct v4l2_ctrl_handler controls;
    struct v4l2_ctrl *stream_type, *vbi_format;
    struct mutex lock;
    struct vb2_queue queue;
    struct card_node nodes[ROLES];
    struct script *script;

    struct script_format format;
    v4l2_std_id standard;
    struct v4l2_fract period;
    bool is_slicing;
    struct v4l2_sliced_vbi_format sliced;

    int captures;
    u32 dequeued, delivered;
    u32 spins; /* The blocking read()s, in each of which ivtv would keep a core busy. */
    bool is_drained;
    wait_queue_head_t drained;
};

static inline bool is_conexant(const struct card *card)
{
    return card->script->model <= CX18_6_1;
}

static inline enum role role_of(struct file *file)
{
    struct card *card = video_drvdata(file);

    return container_of(video_devdata(file), struct card_node, video) - card->nodes;
}

/* formats.c */
u32 fakecard_frame_bytes(u32 fourcc, u32 height);
void fakecard_init_format(struct card *card);
const struct v4l2_ioctl_ops *fakecard_ioctls(enum model model);

/* frames.c */
int fakecard_init_queue(struct card *card);
int fakecard_dqbuf(struct file *file, void *fh, struct v4l2_buffer *buffer);
int fakecard_held(const struct card *card);
int fakecard_tick(struct card *card);
extern const struct v4l2_file_operations fakecard_streaming_files, fakecard_reading_files;

#endif
