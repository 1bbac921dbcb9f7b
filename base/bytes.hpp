// SPDX-License-Identifier: BSD-2-Clause
// Rounding, and integers in memory at any alignment.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace detile {

template <typename T>
constexpr T divide_up(T value, std::type_identity_t<T> divisor)
{
    return (value + divisor - 1) / divisor;
}

template <typename T>
constexpr T round_up(T value, std::type_identity_t<T> multiple)
{
    return divide_up(value, multiple) * multiple;
}

template <typename T>
constexpr T round_down(T value, std::type_identity_t<T> multiple)
{
    return value / multiple * multiple;
}

/// Unlike %, never negative.
template <typename T>
constexpr T modulo(T value, std::type_identity_t<T> period)
{
    return (value % period + period) % period;
}

template <typename T>
constexpr T swap_bytes(T value)
{
    if constexpr (sizeof(T) == 2)
        return __builtin_bswap16(value);
    else if constexpr (sizeof(T) == 4)
        return __builtin_bswap32(value);
    else
        return __builtin_bswap64(value);
}

template <typename T, std::endian order = std::endian::little>
T load(const void *from)
{
    T value;
    std::memcpy(&value, from, sizeof value);
    return order == std::endian::native ? value : swap_bytes(value);
}

template <typename T, std::endian order = std::endian::little>
void store(void *to, T value)
{
    if (order != std::endian::native)
        value = swap_bytes(value);
    std::memcpy(to, &value, sizeof value);
}

} // namespace detile
