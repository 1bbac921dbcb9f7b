// SPDX-License-Identifier: BSD-2-Clause
// Failures are exceptions inside the library, and status codes at its C boundary.
#pragma once

#include "base/log.hpp"

#include <new>
#include <stdexcept>

namespace detile {

class Error : public std::runtime_error {
public:
    template <typename... Parts>
    explicit Error(DetileStatus status, const Parts &...parts)
        : std::runtime_error(concat(parts...)), status_(status)
    {
    }

    DetileStatus status() const { return status_; }

private:
    DetileStatus status_;
};

/// The object behind a pointer argument of a C function.
template <typename T>
T &required(T *pointer, const char *name)
{
    if (!pointer)
        throw Error(DETILE_ERROR_ARGUMENT, name, " is NULL");
    return *pointer;
}

/// Runs the body of a C function, so that no exception escapes it.
template <typename Body>
DetileStatus guarded(const Log &log, Body body) noexcept
{
    try {
        body();
        return DETILE_OK;
    } catch (const Error &error) {
        log.write(DETILE_LOG_ERROR, error.what());
        return error.status();
    } catch (const std::bad_alloc &) {
        log.write(DETILE_LOG_ERROR, detile_status_string(DETILE_ERROR_MEMORY));
        return DETILE_ERROR_MEMORY;
    } catch (const std::exception &error) {
        log.write(DETILE_LOG_ERROR, error.what());
        return DETILE_ERROR_INTERNAL;
    }
}

} // namespace detile
