/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Tiled frames on standard input to planar ones on standard output, with libdetile alone.
 *
 *     cc untile.c -o untile $(pkg-config --cflags --libs detile)
 *     ./untile hm12 720 576 < capture.yuv > planar.yuv
 */
#include <detile/detile.h>

#include <stdio.h>
#include <stdlib.h>

static void print_message(void *file, DetileLogLevel level, const char *message)
{
    if (level <= DETILE_LOG_INFO)
        fprintf(file, "%s\n", message);
}

static int64_t read_file(void *file, uint8_t *buffer, size_t size)
{
    const size_t got = fread(buffer, 1, size, file);
    return got == 0 && ferror(file) ? -1 : (int64_t)got;
}

static DetileStatus untile_all(DetileReader *reader, const DetileLog *log)
{
    const DetileLayout *layout = detile_reader_layout(reader);
    const DetileFormat format = detile_format_for_depth(layout->tiling->depth);
    const size_t in_size = (size_t)layout->frame_bytes;
    const size_t out_size =
        detile_picture_packed(NULL, format, layout->width, layout->height, NULL);
    uint8_t *in = malloc(in_size);
    uint8_t *out = malloc(out_size);
    DetileStatus status = in && out ? DETILE_OK : DETILE_ERROR_MEMORY;

    DetilePicture picture;
    detile_picture_packed(&picture, format, layout->width, layout->height, out);
    while (status == DETILE_OK) {
        status = detile_reader_read(reader, in, in_size, NULL);
        if (status == DETILE_OK)
            status = detile_untile(&picture, in, in_size, layout, NULL, log);
        if (status == DETILE_OK && (fwrite(out, out_size, 1, stdout) != 1 || fflush(stdout) != 0))
            status = DETILE_ERROR_IO;
    }
    free(in);
    free(out);
    return status;
}

int main(int argc, char **argv)
{
    if (argc != 4) {
        fprintf(stderr, "usage: untile TILING WIDTH HEIGHT < tiled > planar\n");
        return 2;
    }
    const DetileLog log = {print_message, stderr, DETILE_OPTIONS_KEY_VALUE};
    const DetileInput input = {.read = read_file, .opaque = stdin, .size = -1};
    DetileLayout request = {.width = atoi(argv[2]), .height = atoi(argv[3])};
    DetileReader *reader = NULL;

    DetileStatus status = detile_tiling_find(&request.tiling, argv[1], &log);
    if (status == DETILE_OK)
        status = detile_reader_open(&reader, &request, &input, &log);
    if (status == DETILE_OK)
        status = untile_all(reader, &log);
    detile_reader_close(reader);

    if (status < 0)
        fprintf(stderr, "untile: %s\n", detile_status_string(status));
    return status < 0;
}
