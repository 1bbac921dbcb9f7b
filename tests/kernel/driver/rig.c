/* SPDX-License-Identifier: BSD-2-Clause */
/* /dev/fakecard: plugging devices in and out. */
#include "fakecard.h"

#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/slab.h>

static const char *const driver_names[MODELS] = {"ivtv",     "cx18",   "cx18",
                                                 "uvcvideo", "bridge", "bridge"};
static const char *const role_names[ROLES] = {"raw", "mpeg", "vbi", "other"};

/* Zero for a node that the model lacks. */
static u32 capabilities_of(enum model model, enum role role)
{
    const u32 reads = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_READWRITE;
    const u32 conexant[ROLES] = {reads | (model == IVTV ? 0 : V4L2_CAP_STREAMING), reads,
                                 V4L2_CAP_VBI_CAPTURE | V4L2_CAP_SLICED_VBI_CAPTURE |
                                     V4L2_CAP_READWRITE,
                                 V4L2_CAP_AUDIO | V4L2_CAP_READWRITE};

    if (model <= CX18_6_1)
        return conexant[role];
    if (role == RAW)
        return V4L2_CAP_STREAMING |
               (model == BRIDGE_MPLANE ? V4L2_CAP_VIDEO_CAPTURE_MPLANE : V4L2_CAP_VIDEO_CAPTURE);
    return model == UVC && role == OTHER ? V4L2_CAP_META_CAPTURE | V4L2_CAP_STREAMING : 0;
}

static bool is_valid(const struct script *script, size_t size)
{
    u32 i;

    if (size < sizeof *script || size < struct_size(script, buffers, script->buffer_count) ||
        script->model >= MODELS || script->format_count > MAX_FORMATS)
        return false;
    for (i = 0; i < script->format_count; i++) {
        if (script->formats[i].planes > MAX_PLANES)
            return false;
    }
    for (i = 0; i < script->buffer_count; i++) {
        const struct script_buffer *buffer = &script->buffers[i];

        if ((u64)buffer->start + buffer->bytes[0] + buffer->bytes[1] + buffer->bytes[2] > size)
            return false;
    }
    return true;
}

static void free_card(struct v4l2_device *v4l2)
{
    struct card *card = container_of(v4l2, struct card, v4l2);

    v4l2_ctrl_handler_free(&card->controls);
    kvfree(card->script);
    kfree(card);
}

static int add_node(struct card *card, enum role role)
{
    struct video_device *video = &card->nodes[role].video;

    video->device_caps = capabilities_of(card->script->model, role);
    if (!video->device_caps)
        return 0;
    snprintf(video->name, sizeof video->name, "fakecard %s", role_names[role]);
    video->v4l2_dev = &card->v4l2;
    video->release = video_device_release_empty;
    video->lock = &card->lock;
    video->ioctl_ops = fakecard_ioctls(card->script->model);
    video->tvnorms = is_conexant(card) ? V4L2_STD_PAL | V4L2_STD_NTSC : 0;
    video->fops = &fakecard_reading_files;
    if (role == RAW && video->device_caps & V4L2_CAP_STREAMING) {
        video->fops = &fakecard_streaming_files;
        video->queue = &card->queue;
    } else {
        v4l2_disable_ioctl(video, VIDIOC_REQBUFS);
        v4l2_disable_ioctl(video, VIDIOC_QUERYBUF);
        v4l2_disable_ioctl(video, VIDIOC_QBUF);
        v4l2_disable_ioctl(video, VIDIOC_DQBUF);
        v4l2_disable_ioctl(video, VIDIOC_STREAMON);
        v4l2_disable_ioctl(video, VIDIOC_STREAMOFF);
    }
    if (card->script->model >= BRIDGE) {
        v4l2_disable_ioctl(video, VIDIOC_G_PARM);
        v4l2_disable_ioctl(video, VIDIOC_S_PARM);
    }
    video_set_drvdata(video, card);
    return video_register_device(video, role == VBI ? VFL_TYPE_VBI : VFL_TYPE_VIDEO, -1);
}

static int add_controls(struct card *card)
{
    v4l2_ctrl_handler_init(&card->controls, 2);
    card->stream_type = v4l2_ctrl_new_std_menu(&card->controls, NULL, V4L2_CID_MPEG_STREAM_TYPE,
                                               V4L2_MPEG_STREAM_TYPE_MPEG2_SVCD, 0, 0);
    card->vbi_format = v4l2_ctrl_new_std_menu(&card->controls, NULL, V4L2_CID_MPEG_STREAM_VBI_FMT,
                                              V4L2_MPEG_STREAM_VBI_FMT_IVTV, 0, 0);
    card->v4l2.ctrl_handler = &card->controls;
    return card->controls.error;
}

static ssize_t plug_in(struct file *file, const char __user *bytes, size_t size, loff_t *position)
{
    struct script *script;
    struct card *card;
    int role, error;

    if (file->private_data)
        return -EBUSY;
    script = vmemdup_user(bytes, size);
    if (IS_ERR(script))
        return PTR_ERR(script);
    card = is_valid(script, size) ? kzalloc(sizeof *card, GFP_KERNEL) : NULL;
    if (!card) {
        kvfree(script);
        return -EINVAL;
    }
    card->script = script;
    mutex_init(&card->lock);
    init_waitqueue_head(&card->drained);
    fakecard_init_format(card);
    strscpy(card->v4l2.name, driver_names[script->model], sizeof card->v4l2.name);
    card->v4l2.release = free_card;
    error = v4l2_device_register(NULL, &card->v4l2);
    file->private_data = card;

    if (!error && is_conexant(card))
        error = add_controls(card);
    if (!error)
        error = fakecard_init_queue(card);
    for (role = 0; role < ROLES && !error; role++)
        error = add_node(card, role);
    return error ? error : size;
}

static ssize_t wait_until_drained(struct file *file, char __user *bytes, size_t size,
                                  loff_t *position)
{
    struct card *card = file->private_data;

    return card ? wait_event_interruptible(card->drained, card->is_drained) : -ENODEV;
}

/* Numbers the nodes for the test, in the order of enum role; -1 for one that is not there. */
static long tell_nodes(struct card *card, unsigned long argument)
{
    int numbers[ROLES];
    int role;

    for (role = 0; role < ROLES; role++) {
        struct video_device *video = &card->nodes[role].video;

        numbers[role] = video_is_registered(video) ? video->num : -1;
    }
    return copy_to_user((void __user *)argument, numbers, sizeof numbers) ? -EFAULT : 0;
}

static long ask_rig(struct file *file, unsigned int request, unsigned long argument)
{
    struct card *card = file->private_data;
    long result;

    if (!card)
        return -ENODEV;
    if (request == TELL_NODES)
        return tell_nodes(card, argument);
    mutex_lock(&card->lock);
    if (request == TICK)
        result = fakecard_tick(card);
    else
        result = request == COUNT_HELD ? fakecard_held(card) + 1 : card->spins;
    mutex_unlock(&card->lock);
    return result;
}

static int open_rig(struct inode *inode, struct file *file)
{
    file->private_data = NULL;
    return 0;
}

static int unplug(struct inode *inode, struct file *file)
{
    struct card *card = file->private_data;
    int role;

    if (!card)
        return 0;
    /* Unregistering wakes whoever polls, through their handles. */
    for (role = 0; role < ROLES; role++)
        video_unregister_device(&card->nodes[role].video);
    if (card->queue.ops)
        vb2_queue_error(&card->queue);
    v4l2_device_put(&card->v4l2);
    return 0;
}

static const struct file_operations rig_files = {
    .owner = THIS_MODULE,
    .open = open_rig,
    .write = plug_in,
    .read = wait_until_drained,
    .unlocked_ioctl = ask_rig,
    .release = unplug,
};

static struct miscdevice rig = {
    .minor = MISC_DYNAMIC_MINOR, .name = "fakecard", .fops = &rig_files};

module_misc_device(rig);
MODULE_DESCRIPTION("Capture cards for detile's tests");
MODULE_LICENSE("Dual BSD/GPL");
