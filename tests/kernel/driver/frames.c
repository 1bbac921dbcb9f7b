/* SPDX-License-Identifier: BSD-2-Clause */
/* Giving out the script's buffers, by streaming and by read(). */
#include "fakecard.h"

#include <linux/module.h>
#include <media/videobuf2-vmalloc.h>

/* What a read() finds waiting at most. It divides no frame, so programs meet pieces of frames. */
#define BURST_BYTES 200003

/* The raw frames that fit into the 2 MB which ivtv has for them. */
#define HELD_FRAMES 3

#define REPEAT_MICROSECONDS 40000ULL

static void count_capture(struct card *card, int step)
{
    card->captures += step;
    v4l2_ctrl_grab(card->stream_type, card->captures > 0);
    v4l2_ctrl_grab(card->vbi_format, card->captures > 0);
}

static void set_drained(struct card *card)
{
    card->is_drained = true;
    wake_up(&card->drained);
}

static const u8 *bytes_of(const struct card *card, const struct script_buffer *buffer)
{
    return (const u8 *)card->script + buffer->start;
}

static int setup_queue(struct vb2_queue *queue, unsigned int *count, unsigned int *planes,
                       unsigned int sizes[], struct device *allocators[])
{
    const struct card *card = vb2_get_drv_priv(queue);
    u32 i;

    *planes = card->format.planes;
    for (i = 0; i < *planes; i++)
        sizes[i] = card->format.sizeimage[i];
    if (card->script->model == CX18)
        sizes[0] = fakecard_frame_bytes(card->format.fourcc, card->format.height);
    if (card->script->model == CX18_6_1)
        sizes[0] = 2 * card->format.width * card->format.height;
    return 0;
}

/* A buffer is filled as soon as it is queued. If the node is silent, it is only held. */
static void fill_buffer(struct vb2_buffer *to)
{
    struct card *card = vb2_get_drv_priv(to->vb2_queue);
    const enum model model = card->script->model;
    const struct script_buffer *from;
    const u8 *bytes;
    const u32 count = card->script->buffer_count;
    bool is_damaged;
    u32 i, repeats;

    if (count == 0 || (card->nodes[RAW].next == count && !card->script->is_endless))
        return;
    /* cx18 waits for sizeimage bytes, whatever the buffer holds. */
    if (model == CX18 && card->format.sizeimage[0] > vb2_plane_size(to, 0))
        return;
    repeats = max(++card->nodes[RAW].next, count) - count;
    from = &card->script->buffers[card->nodes[RAW].next - 1 - repeats];
    bytes = bytes_of(card, from);
    for (i = 0; i < to->num_planes; bytes += from->bytes[i++]) {
        const u32 room = vb2_plane_size(to, i);
        const u32 start = min(from->data_offset, room);
        const u32 size = min(from->bytes[i], room - start);

        memcpy(vb2_plane_vaddr(to, i) + start, bytes, size);
        vb2_set_plane_payload(to, i, model == CX18_6_1 ? room : start + size);
        to->planes[i].data_offset = start;
    }
    to->timestamp = (from->microseconds + repeats * REPEAT_MICROSECONDS) * 1000;
    to_vb2_v4l2_buffer(to)->sequence = from->sequence + repeats;
    if (from->state == UNFILLED)
        to->timestamp = 0;
    if (from->state == UNFILLED || model == CX18_6_1)
        to_vb2_v4l2_buffer(to)->sequence = 0;
    else if (model == CX18)
        to_vb2_v4l2_buffer(to)->sequence = card->delivered++;
    to_vb2_v4l2_buffer(to)->field = card->format.field;
    is_damaged =
        from->state != GOOD || (model == UVC && from->bytes[0] != card->format.sizeimage[0]);
    vb2_buffer_done(to, is_damaged ? VB2_BUF_STATE_ERROR : VB2_BUF_STATE_DONE);
}

static int start_streaming(struct vb2_queue *queue, unsigned int count)
{
    count_capture(vb2_get_drv_priv(queue), 1);
    return 0;
}

/* The next capture starts the script again. */
static void stop_streaming(struct vb2_queue *queue)
{
    struct card *card = vb2_get_drv_priv(queue);
    struct vb2_buffer *buffer;

    list_for_each_entry(buffer, &queue->queued_list, queued_entry)
    {
        if (buffer->state == VB2_BUF_STATE_ACTIVE)
            vb2_buffer_done(buffer, VB2_BUF_STATE_ERROR);
    }
    card->nodes[RAW].next = card->dequeued = card->delivered = 0;
    count_capture(card, -1);
}

static const struct vb2_ops queue_operations = {
    .queue_setup = setup_queue,
    .buf_queue = fill_buffer,
    .start_streaming = start_streaming,
    .stop_streaming = stop_streaming,
    .wait_prepare = vb2_ops_wait_prepare,
    .wait_finish = vb2_ops_wait_finish,
};

int fakecard_init_queue(struct card *card)
{
    struct vb2_queue *queue = &card->queue;

    queue->type = card->script->model == BRIDGE_MPLANE ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
                                                       : V4L2_BUF_TYPE_VIDEO_CAPTURE;
    queue->io_modes = VB2_MMAP | (is_conexant(card) ? VB2_READ : 0);
    queue->drv_priv = card;
    queue->ops = &queue_operations;
    queue->mem_ops = &vb2_vmalloc_memops;
    queue->timestamp_flags = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
    queue->lock = &card->lock;
    return vb2_queue_init(queue);
}

int fakecard_dqbuf(struct file *file, void *fh, struct v4l2_buffer *buffer)
{
    struct card *card = video_drvdata(file);
    const int error = vb2_ioctl_dqbuf(file, fh, buffer);

    if (!error && ++card->dequeued == card->script->buffer_count)
        set_drained(card);
    return error;
}

const struct v4l2_file_operations fakecard_streaming_files = {
    .owner = THIS_MODULE,
    .open = v4l2_fh_open,
    .release = vb2_fop_release,
    .read = vb2_fop_read,
    .poll = vb2_fop_poll,
    .mmap = vb2_fop_mmap,
    .unlocked_ioctl = video_ioctl2,
};

/* The first read() or poll() starts the card, with the settings that it has then. */
static int claim(struct file *file)
{
    struct card *card = video_drvdata(file);
    struct card_node *node = &card->nodes[role_of(file)];

    if (role_of(file) > MPEG)
        return -EINVAL;
    if (node->reader)
        return node->reader == file ? 0 : -EBUSY;
    node->reader = file;
    node->next = node->position = 0;
    node->end = card->script->is_ticked ? 0 : card->script->buffer_count;
    if (role_of(file) == MPEG) {
        const bool has_vbi = card->sliced.service_set && v4l2_ctrl_g_ctrl(card->vbi_format) &&
                             v4l2_ctrl_g_ctrl(card->stream_type) != V4L2_MPEG_STREAM_TYPE_MPEG1_SS;

        node->end = min(has_vbi ? 1U : 2U, node->end);
        node->next = min(has_vbi ? 0U : 1U, node->end);
    }
    count_capture(card, 1);
    return 0;
}

/* The raw frames that wait to be read, or -1 before the capture has started. */
int fakecard_held(const struct card *card)
{
    const struct card_node *node = &card->nodes[RAW];
    int held = 0;
    u32 i;

    for (i = node->next; i < node->end; i++)
        held += card->script->buffers[i].state != DROPPED;
    return node->reader ? held : -1;
}

/* A frame comes. Without room, ivtv drops the newest that it has, and tells nobody. */
int fakecard_tick(struct card *card)
{
    struct card_node *node = &card->nodes[RAW];

    if (!node->reader || node->end == card->script->buffer_count)
        return -EINVAL;
    if (fakecard_held(card) == HELD_FRAMES)
        card->script->buffers[node->end - 1].state = DROPPED;
    node->end++;
    wake_up(&((struct v4l2_fh *)node->reader->private_data)->wait);
    return 0;
}

static ssize_t read_locked(struct file *file, char __user *to, size_t size)
{
    struct card *card = video_drvdata(file);
    struct card_node *node = &card->nodes[role_of(file)];
    const struct script_buffer *from;
    const int error = claim(file);

    if (error)
        return error;
    card->spins += !(file->f_flags & O_NONBLOCK);
    if (node->next == node->end || (node->is_dry && file->f_flags & O_NONBLOCK)) {
        node->is_dry = false;
        return -EAGAIN;
    }
    from = &card->script->buffers[node->next];
    size = min3(size, (size_t)BURST_BYTES, (size_t)(from->bytes[0] - node->position));
    if (copy_to_user(to, bytes_of(card, from) + node->position, size))
        return -EFAULT;
    node->is_dry = size == BURST_BYTES;
    node->position += size;
    if (node->position == from->bytes[0]) {
        node->position = 0;
        if (node->next + 1 < node->end || role_of(file) == MPEG || !card->script->is_endless)
            node->next++;
        while (node->next < node->end && card->script->buffers[node->next].state == DROPPED)
            node->next++;
        if (node->next == node->end)
            set_drained(card);
    }
    return size;
}

static ssize_t read_node(struct file *file, char __user *to, size_t size, loff_t *position)
{
    struct card *card = video_drvdata(file);
    ssize_t result;

    mutex_lock(&card->lock);
    result = read_locked(file, to, size);
    mutex_unlock(&card->lock);
    return result;
}

static __poll_t poll_node(struct file *file, poll_table *table)
{
    struct card *card = video_drvdata(file);
    const struct card_node *node = &card->nodes[role_of(file)];
    struct v4l2_fh *handle = file->private_data;
    __poll_t events = EPOLLERR;

    poll_wait(file, &handle->wait, table);
    mutex_lock(&card->lock);
    if (claim(file) == 0)
        events = node->next < node->end ? EPOLLIN | EPOLLRDNORM : 0;
    mutex_unlock(&card->lock);
    return events;
}

static int close_node(struct file *file)
{
    struct card *card = video_drvdata(file);
    struct card_node *node = &card->nodes[role_of(file)];

    mutex_lock(&card->lock);
    if (node->reader == file) {
        node->reader = NULL;
        count_capture(card, -1);
    }
    mutex_unlock(&card->lock);
    return v4l2_fh_release(file);
}

const struct v4l2_file_operations fakecard_reading_files = {
    .owner = THIS_MODULE,
    .open = v4l2_fh_open,
    .release = close_node,
    .read = read_node,
    .poll = poll_node,
    .unlocked_ioctl = video_ioctl2,
};
