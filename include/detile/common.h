/* SPDX-License-Identifier: BSD-2-Clause */
/* What every part of libdetile shares: the version, status codes and messages. */
#ifndef DETILE_COMMON_H
#define DETILE_COMMON_H

#define DETILE_VERSION_MAJOR 0
#define DETILE_VERSION_MINOR 3
#define DETILE_VERSION_PATCH 0

#define DETILE_API __attribute__((visibility("default")))

#ifdef __cplusplus
extern "C" {
#endif

/** The version of the library in use, such as "0.3.0". */
DETILE_API const char *detile_version(void);

/** What a call returns. Failures are negative; later releases may add to them. */
typedef enum DetileStatus {
    DETILE_OK = 0,
    DETILE_END = 1,                /**< There is nothing more to read. */
    DETILE_AGAIN = 2,              /**< Call again with more input. */
    DETILE_ERROR_ARGUMENT = -1,    /**< An option or argument is wrong whatever the input. */
    DETILE_ERROR_DATA = -2,        /**< The input is too short or does not fit the options. */
    DETILE_ERROR_UNSUPPORTED = -3, /**< Valid, but not something this library can do. */
    DETILE_ERROR_UNDECIDED = -4,   /**< Detection could not tell the layout. */
    DETILE_ERROR_MEMORY = -5,
    DETILE_ERROR_IO = -6,
    DETILE_ERROR_INTERNAL = -7,   /**< A bug in libdetile. */
    DETILE_ERROR_INTERRUPTED = -8 /**< The caller's DetileInterrupt asked to stop. */
} DetileStatus;

/** A short fixed description. The particular cause goes to the call's DetileLog. */
DETILE_API const char *detile_status_string(DetileStatus status);

typedef enum DetileLogLevel {
    DETILE_LOG_ERROR,
    DETILE_LOG_WARNING,
    DETILE_LOG_INFO,
    DETILE_LOG_VERBOSE
} DetileLogLevel;

/** How messages spell the options that they name, so that users can paste them. */
typedef enum DetileOptionStyle {
    DETILE_OPTIONS_KEY_VALUE, /**< stride=208:buffer_height=80 */
    DETILE_OPTIONS_FFMPEG,    /**< -stride 208 -buffer_height 80 */
    DETILE_OPTIONS_GNU        /**< --stride 208 --buffer-height 80 */
} DetileOptionStyle;

/**
 * Where messages go. A call that fails writes exactly one DETILE_LOG_ERROR message with the
 * cause, on the calling thread, before it returns. Every `const DetileLog *` may be NULL, for
 * silence; an object that keeps one keeps a copy.
 */
typedef struct DetileLog {
    /** `message` has no final newline and lasts only for the call. */
    void (*write)(void *opaque, DetileLogLevel level, const char *message);
    void *opaque;
    DetileOptionStyle option_style;
} DetileLog;

#ifdef __cplusplus
}
#endif

#endif
