/* SPDX-License-Identifier: BSD-2-Clause */
/* The ioctls: formats, TV standards, rates and VBI services. */
#include "fakecard.h"

#define CARD_WIDTH 720

static u32 lines_of(const struct card *card)
{
    return card->standard & V4L2_STD_525_60 ? 480 : 576;
}

/* A card's rows are 720 pixels long in the buffer, whatever the width. */
u32 fakecard_frame_bytes(u32 fourcc, u32 height)
{
    return CARD_WIDTH * height * (fourcc == V4L2_PIX_FMT_NV12_16L16 ? 3 : 4) / 2;
}

static void set_card_format(struct card *card, u32 fourcc, u32 width, u32 height)
{
    card->format = (struct script_format){fourcc, width, height, V4L2_FIELD_INTERLACED, 1};
    card->format.bytesperline[0] = fourcc == V4L2_PIX_FMT_NV12_16L16 ? CARD_WIDTH : 2 * CARD_WIDTH;
    card->format.sizeimage[0] = fakecard_frame_bytes(fourcc, height);
}

void fakecard_init_format(struct card *card)
{
    card->format = card->script->formats[0];
    card->period = (struct v4l2_fract){1, 30};
    card->standard = card->script->is_60hz ? V4L2_STD_NTSC : V4L2_STD_PAL;
    if (is_conexant(card))
        set_card_format(card, V4L2_PIX_FMT_NV12_16L16, CARD_WIDTH, lines_of(card));
}

static int querycap(struct file *file, void *fh, struct v4l2_capability *identity)
{
    struct card *card = video_drvdata(file);
    int role;

    strscpy(identity->driver, card->v4l2.name, sizeof identity->driver);
    strscpy(identity->card, "Fake card", sizeof identity->card);
    snprintf(identity->bus_info, sizeof identity->bus_info, "platform:fakecard-%d",
             card->nodes[RAW].video.num);
    for (role = 0; role < ROLES; role++)
        identity->capabilities |= card->nodes[role].video.device_caps;
    return 0;
}

static int enum_format(struct file *file, void *fh, struct v4l2_fmtdesc *offer)
{
    static const u32 conexant[] = {V4L2_PIX_FMT_NV12_16L16, V4L2_PIX_FMT_UYVY, V4L2_PIX_FMT_MPEG};
    static const u32 counts[] = {[IVTV] = 1, [CX18] = 2, [CX18_6_1] = 3};
    struct card *card = video_drvdata(file);
    const struct script *script = card->script;

    if (role_of(file) == MPEG && script->model != CX18_6_1) {
        offer->pixelformat = V4L2_PIX_FMT_MPEG;
        return offer->index == 0 ? 0 : -EINVAL;
    }
    if (offer->index >= (is_conexant(card) ? counts[script->model] : script->format_count))
        return -EINVAL;
    offer->pixelformat =
        is_conexant(card) ? conexant[offer->index] : script->formats[offer->index].fourcc;
    /* The kernel warns of a fourcc that neither it nor the driver can describe. */
    strscpy(offer->description, "Scripted", sizeof offer->description);
    return 0;
}

static int enum_sizes(struct file *file, void *fh, struct v4l2_frmsizeenum *size)
{
    const struct script *script = ((struct card *)video_drvdata(file))->script;
    u32 i;

    for (i = 0; i < script->format_count && size->index == 0; i++) {
        if (script->formats[i].fourcc == size->pixel_format) {
            size->type = V4L2_FRMSIZE_TYPE_DISCRETE;
            size->discrete.width = script->formats[i].width;
            size->discrete.height = script->formats[i].height;
            return 0;
        }
    }
    return -EINVAL;
}

static int get_format(struct file *file, void *fh, struct v4l2_format *to)
{
    struct card *card = video_drvdata(file);
    const struct script_format *from = &card->format;
    const u32 space = is_conexant(card) ? V4L2_COLORSPACE_SMPTE170M : V4L2_COLORSPACE_SRGB;
    u32 i;

    if (V4L2_TYPE_IS_MULTIPLANAR(to->type)) {
        to->fmt.pix_mp = (struct v4l2_pix_format_mplane){from->width, from->height, from->fourcc,
                                                         from->field, space};
        to->fmt.pix_mp.num_planes = from->planes;
        for (i = 0; i < from->planes; i++) {
            to->fmt.pix_mp.plane_fmt[i].bytesperline = from->bytesperline[i];
            to->fmt.pix_mp.plane_fmt[i].sizeimage = from->sizeimage[i];
        }
        return 0;
    }
    to->fmt.pix = (struct v4l2_pix_format){from->width, from->height,          from->fourcc,
                                           from->field, from->bytesperline[0], from->sizeimage[0],
                                           space};
    if (role_of(file) == MPEG) {
        to->fmt.pix.pixelformat = V4L2_PIX_FMT_MPEG;
        to->fmt.pix.bytesperline = 0;
        to->fmt.pix.sizeimage = 128 * 1024;
    }
    return 0;
}

/* Only the raw node rounds the height: cx18 up since videobuf2, and the others down. */
static int try_conexant_format(struct file *file, void *fh, struct v4l2_format *wanted)
{
    struct card *card = video_drvdata(file);
    const enum model model = card->script->model;
    struct v4l2_pix_format *pix = &wanted->fmt.pix;

    pix->width = clamp(pix->width, 2U, (u32)CARD_WIDTH);
    pix->height = clamp(pix->height, 32U, lines_of(card));
    if (role_of(file) == RAW)
        pix->height = (pix->height + (model == CX18 ? 31 : 0)) & ~31U;
    if (role_of(file) != RAW || model == IVTV)
        pix->pixelformat = card->format.fourcc;
    else if (model == CX18 && pix->pixelformat != V4L2_PIX_FMT_NV12_16L16)
        pix->pixelformat = V4L2_PIX_FMT_UYVY;
    pix->sizeimage = fakecard_frame_bytes(pix->pixelformat, pix->height);
    return 0;
}

/* The MPEG node and the raw node share one size. cx18 keeps a sizeimage for each. */
static int set_conexant_format(struct file *file, void *fh, struct v4l2_format *wanted)
{
    struct card *card = video_drvdata(file);
    const struct v4l2_pix_format *pix = &wanted->fmt.pix;
    const u32 sizeimage = card->format.sizeimage[0];

    try_conexant_format(file, fh, wanted);
    if (pix->width == card->format.width && pix->height == card->format.height &&
        pix->pixelformat == card->format.fourcc)
        return get_format(file, fh, wanted);
    if (card->captures > 0)
        return -EBUSY;
    set_card_format(card, pix->pixelformat, pix->width, pix->height);
    if (card->script->model == CX18 && role_of(file) != RAW)
        card->format.sizeimage[0] = sizeimage;
    return get_format(file, fh, wanted);
}

/* An unknown fourcc gets the first format, and any change puts the rate back to its default. */
static int set_scripted_format(struct file *file, void *fh, struct v4l2_format *wanted)
{
    struct card *card = video_drvdata(file);
    u32 i;

    if (vb2_is_busy(&card->queue))
        return -EBUSY;
    fakecard_init_format(card);
    for (i = 0; i < card->script->format_count; i++) {
        if (card->script->formats[i].fourcc == wanted->fmt.pix.pixelformat)
            card->format = card->script->formats[i];
    }
    return get_format(file, fh, wanted);
}

static int enum_input(struct file *file, void *fh, struct v4l2_input *input)
{
    input->type = V4L2_INPUT_TYPE_CAMERA;
    input->std = video_devdata(file)->tvnorms;
    return input->index == 0 ? 0 : -EINVAL;
}

static int get_input(struct file *file, void *fh, unsigned int *index)
{
    *index = 0;
    return 0;
}

static int set_input(struct file *file, void *fh, unsigned int index)
{
    return index == 0 ? 0 : -EINVAL;
}

static int get_standard(struct file *file, void *fh, v4l2_std_id *standard)
{
    *standard = ((struct card *)video_drvdata(file))->standard;
    return 0;
}

static int set_standard(struct file *file, void *fh, v4l2_std_id standard)
{
    struct card *card = video_drvdata(file);

    if (card->captures > 0 && standard != card->standard)
        return -EBUSY;
    card->standard = standard;
    set_card_format(card, card->format.fourcc, CARD_WIDTH, lines_of(card));
    return 0;
}

static int get_pixel_aspect(struct file *file, void *fh, int type, struct v4l2_fract *aspect)
{
    *aspect = lines_of(video_drvdata(file)) == 576 ? (struct v4l2_fract){54, 59}
                                                   : (struct v4l2_fract){11, 10};
    return 0;
}

static int get_selection(struct file *file, void *fh, struct v4l2_selection *area)
{
    area->r = (struct v4l2_rect){0, 0, CARD_WIDTH, lines_of(video_drvdata(file))};
    return area->target == V4L2_SEL_TGT_CROP_BOUNDS || area->target == V4L2_SEL_TGT_CROP_DEFAULT
               ? 0
               : -EINVAL;
}

static int get_rate(struct file *file, void *fh, struct v4l2_streamparm *parameters)
{
    parameters->parm.capture.capability = V4L2_CAP_TIMEPERFRAME;
    parameters->parm.capture.timeperframe = ((struct card *)video_drvdata(file))->period;
    return 0;
}

/* The camera has 15 and 30 frames a second. */
static int set_rate(struct file *file, void *fh, struct v4l2_streamparm *parameters)
{
    const struct v4l2_fract wanted = parameters->parm.capture.timeperframe;
    struct card *card = video_drvdata(file);

    if (vb2_is_streaming(&card->queue))
        return -EBUSY;
    card->period.denominator = wanted.denominator < 22ULL * wanted.numerator ? 15 : 30;
    return get_rate(file, fh, parameters);
}

static int get_raw_vbi(struct file *file, void *fh, struct v4l2_format *format)
{
    format->fmt.vbi = (struct v4l2_vbi_format){27000000, 248, 1440, V4L2_PIX_FMT_GREY};
    return 0;
}

static int set_raw_vbi(struct file *file, void *fh, struct v4l2_format *format)
{
    struct card *card = video_drvdata(file);

    if (card->is_slicing && card->captures > 0)
        return -EBUSY;
    card->is_slicing = false;
    memset(&card->sliced, 0, sizeof card->sliced);
    return get_raw_vbi(file, fh, format);
}

static int get_sliced_vbi(struct file *file, void *fh, struct v4l2_format *format)
{
    format->fmt.sliced = ((struct card *)video_drvdata(file))->sliced;
    return 0;
}

/* Of a set of services, the one that a line can carry in the card's standard. */
static u16 service_on_line(const struct card *card, int field, int line, u16 set)
{
    if (card->standard & V4L2_STD_525_60)
        return line >= 10 && line <= 21 ? set & V4L2_SLICED_CAPTION_525 : 0;
    if (line == 23)
        return field == 0 ? set & V4L2_SLICED_WSS_625 : 0;
    if (line == 16 && field == 0 && set & V4L2_SLICED_VPS)
        return V4L2_SLICED_VPS;
    return line >= 6 ? set & V4L2_SLICED_TELETEXT_B : 0;
}

static int set_sliced_vbi(struct file *file, void *fh, struct v4l2_format *format)
{
    const struct v4l2_sliced_vbi_format *wanted = &format->fmt.sliced;
    struct card *card = video_drvdata(file);
    int field, line;

    if (!card->is_slicing && card->captures > 0)
        return -EBUSY;
    card->is_slicing = true;
    card->sliced.service_set = 0;
    for (field = 0; field < 2; field++) {
        for (line = 0; line < 24; line++) {
            const u16 set = wanted->service_set ?: wanted->service_lines[field][line];

            card->sliced.service_lines[field][line] = service_on_line(card, field, line, set);
            card->sliced.service_set |= card->sliced.service_lines[field][line];
        }
    }
    return get_sliced_vbi(file, fh, format);
}

// clang-format off
#define COMMON_IOCTLS \
    .vidioc_querycap = querycap, \
    .vidioc_enum_fmt_vid_cap = enum_format, \
    .vidioc_enum_input = enum_input, \
    .vidioc_g_input = get_input, \
    .vidioc_s_input = set_input, \
    .vidioc_reqbufs = vb2_ioctl_reqbufs, \
    .vidioc_querybuf = vb2_ioctl_querybuf, \
    .vidioc_qbuf = vb2_ioctl_qbuf, \
    .vidioc_dqbuf = fakecard_dqbuf, \
    .vidioc_streamon = vb2_ioctl_streamon, \
    .vidioc_streamoff = vb2_ioctl_streamoff
// clang-format on

static const struct v4l2_ioctl_ops conexant_ioctls = {
    COMMON_IOCTLS,
    .vidioc_g_fmt_vid_cap = get_format,
    .vidioc_try_fmt_vid_cap = try_conexant_format,
    .vidioc_s_fmt_vid_cap = set_conexant_format,
    .vidioc_g_std = get_standard,
    .vidioc_s_std = set_standard,
    .vidioc_g_pixelaspect = get_pixel_aspect,
    .vidioc_g_selection = get_selection,
    .vidioc_g_fmt_vbi_cap = get_raw_vbi,
    .vidioc_s_fmt_vbi_cap = set_raw_vbi,
    .vidioc_g_fmt_sliced_vbi_cap = get_sliced_vbi,
    .vidioc_s_fmt_sliced_vbi_cap = set_sliced_vbi,
};

static const struct v4l2_ioctl_ops scripted_ioctls = {
    COMMON_IOCTLS,
    .vidioc_g_fmt_vid_cap = get_format,
    .vidioc_s_fmt_vid_cap = set_scripted_format,
    .vidioc_enum_framesizes = enum_sizes,
    .vidioc_g_parm = get_rate,
    .vidioc_s_parm = set_rate,
};

static const struct v4l2_ioctl_ops mplane_ioctls = {
    COMMON_IOCTLS,
    .vidioc_g_fmt_vid_cap_mplane = get_format,
    .vidioc_s_fmt_vid_cap_mplane = set_scripted_format,
};

const struct v4l2_ioctl_ops *fakecard_ioctls(enum model model)
{
    if (model == BRIDGE_MPLANE)
        return &mplane_ioctls;
    return model <= CX18_6_1 ? &conexant_ioctls : &scripted_ioctls;
}
