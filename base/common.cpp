// SPDX-License-Identifier: BSD-2-Clause
#include <detile/common.h>

const char *detile_version()
{
    return DETILE_VERSION_STRING;
}

const char *detile_status_string(DetileStatus status)
{
    switch (status) {
    case DETILE_OK:
        return "success";
    case DETILE_END:
        return "end of input";
    case DETILE_AGAIN:
        return "more input is needed";
    case DETILE_ERROR_ARGUMENT:
        return "invalid argument";
    case DETILE_ERROR_DATA:
        return "the input does not fit";
    case DETILE_ERROR_UNSUPPORTED:
        return "not supported";
    case DETILE_ERROR_UNDECIDED:
        return "the layout could not be told";
    case DETILE_ERROR_MEMORY:
        return "out of memory";
    case DETILE_ERROR_IO:
        return "input or output failed";
    case DETILE_ERROR_INTERNAL:
        return "internal error";
    case DETILE_ERROR_INTERRUPTED:
        return "interrupted";
    }
    return "unknown status";
}
