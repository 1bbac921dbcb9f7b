// SPDX-License-Identifier: BSD-2-Clause
#include "vbi/stream/pack_scanner.hpp"

#include "vbi/stream/payload.hpp"

#include <algorithm>

namespace detile::vbi {
namespace {

constexpr uint8_t end_code = 0xB9;
constexpr uint8_t pack_code = 0xBA;
constexpr uint8_t private_stream_1 = 0xBD;
constexpr size_t start_code_size = 4;
constexpr size_t pes_prefix_size = 6;
constexpr size_t mpeg1_pack_size = 12;
constexpr size_t mpeg2_pack_size = 14;
constexpr size_t stamp_size = 5;
constexpr size_t longest_vbi_packet = pes_prefix_size + 3 + 255 + max_payload_size;

/// Lower codes belong to the video's own syntax.
bool at_start_code(Bytes b)
{
    return b.size() >= start_code_size && b[0] == 0 && b[1] == 0 && b[2] == 1 && b[3] >= end_code;
}

/// The size of the pack header at a pack start code, or 0 if its marker bits are wrong.
size_t pack_size(Bytes b)
{
    if (b.size() >= mpeg2_pack_size && (b[4] & 0xC4) == 0x44 && (b[6] & b[8] & 4) != 0)
        return mpeg2_pack_size;
    if (b.size() >= mpeg1_pack_size && (b[4] & 0xF1) == 0x21 && (b[6] & b[8] & 1) != 0)
        return mpeg1_pack_size;
    return 0;
}

/// Where a pack begins inside the first `size` bytes, or `size`.
size_t find_inner_pack(Bytes bytes, size_t size)
{
    for (size_t i = start_code_size; i < size; i++) {
        const Bytes rest = bytes.subspan(i);
        if (at_start_code(rest) && rest[3] == pack_code && pack_size(rest) != 0)
            return i;
    }
    return size;
}

Ticks read_stamp(Bytes b)
{
    return Ticks{b[0] >> 1 & 7} << 30 | b[1] << 22 | (b[2] >> 1) << 15 | b[3] << 7 | b[4] >> 1;
}

/// `flags` is 2 for a PTS and 3 for both stamps. Returns the bytes that they take.
size_t read_stamps(Bytes bytes, unsigned flags, Pes &pes)
{
    if (flags >= 2 && bytes.size() >= stamp_size)
        pes.pts = read_stamp(bytes);
    if (flags == 3 && bytes.size() >= 2 * stamp_size)
        pes.dts = read_stamp(bytes.subspan(stamp_size));
    return (flags - 1) * stamp_size;
}

/// Reads what follows a packet's length, in the syntax of MPEG-2 or of MPEG-1.
bool read_header(Bytes body, Pes &pes)
{
    while (!body.empty() && body[0] == 0xFF)
        body = body.subspan(1);
    if (body.size() >= 2 && (body[0] & 0xC0) == 0x40)
        body = body.subspan(2);
    if (body.empty())
        return false;

    size_t size = 1;
    if ((body[0] & 0xC0) == 0x80) {
        if (body.size() < 3 || body.size() - 3 < body[2])
            return false;
        read_stamps(body.subspan(3, body[2]), body[1] >> 6, pes);
        size = size_t{3} + body[2];
    } else if ((body[0] & 0xE0) == 0x20) {
        size = read_stamps(body, body[0] >> 4, pes);
    } else if (body[0] != 0x0F) {
        return false;
    }
    if (size > body.size())
        return false;
    pes.payload = body.subspan(size);
    return true;
}

} // namespace

bool Pes::is_video() const
{
    return (stream_id & 0xF0) == 0xE0;
}

bool Pes::is_audio() const
{
    if (stream_id == private_stream_1) // AC-3, DTS and LPCM substreams, or AC-3's own sync word
        return !payload.empty() &&
               ((payload[0] >= 0x80 && payload[0] <= 0xCF) || payload[0] == 0x0B);
    return (stream_id & 0xE0) == 0xC0;
}

bool Pes::is_vbi() const
{
    return stream_id == private_stream_1 && is_payload(payload);
}

int Pes::stream() const
{
    return stream_id == private_stream_1 && !payload.empty() ? stream_id << 8 | payload[0]
                                                             : stream_id;
}

PackScanner::PackScanner(Position start, Damage &damage, Sink sink)
    : damage_(damage), sink_(std::move(sink)), position_(start), counts_junk_(start == 0)
{
}

void PackScanner::feed(Bytes bytes)
{
    // Only the packet that straddles two pieces is copied; the rest is scanned where it lies.
    constexpr size_t top_up = 4096;
    while (!carry_.empty() && !bytes.empty()) {
        const size_t carried = carry_.size();
        const Bytes added = bytes.first(std::min(bytes.size(), top_up));
        carry_.insert(carry_.end(), added.begin(), added.end());
        const size_t used = scan(carry_, false);
        if (used >= carried) {
            carry_.clear();
            bytes = bytes.subspan(used - carried);
        } else {
            carry_.erase(carry_.begin(), carry_.begin() + static_cast<ptrdiff_t>(used));
            bytes = bytes.subspan(added.size());
        }
    }
    if (carry_.empty()) {
        const Bytes rest = bytes.subspan(scan(bytes, false));
        carry_.assign(rest.begin(), rest.end());
    }
}

void PackScanner::finish()
{
    scan(carry_, true);
    carry_.clear();
}

size_t PackScanner::scan(Bytes bytes, bool last)
{
    size_t used = 0;
    while (used < bytes.size()) {
        const size_t size = step(bytes.subspan(used), last);
        if (size == 0)
            break;
        used += size;
        position_ += static_cast<Position>(size);
    }
    return used;
}

/// Takes one header, packet or stretch of junk, and returns its size: 0 to wait for more bytes.
size_t PackScanner::step(Bytes bytes, bool last)
{
    if (bytes.size() < mpeg2_pack_size && !last)
        return 0;
    if (!at_start_code(bytes)) {
        size_t size = 1;
        while (size + start_code_size <= bytes.size() && !at_start_code(bytes.subspan(size)))
            size++;
        return skip(bytes.first(size));
    }
    if (bytes[3] == end_code)
        return start_code_size;
    if (bytes[3] != pack_code)
        return take_packet(bytes, last);

    const size_t size = pack_size(bytes);
    if (size == 0)
        return skip(bytes.first(start_code_size));
    in_step_ = counts_junk_ = true;
    filler_ = 0;
    return size;
}

size_t PackScanner::take_packet(Bytes bytes, bool last)
{
    if (bytes.size() < pes_prefix_size)
        return skip(bytes);
    const size_t declared = pes_prefix_size + (bytes[4] << 8 | bytes[5]);
    if (bytes.size() < declared + mpeg2_pack_size && !last)
        return 0;

    size_t size = std::min(declared, bytes.size());
    const bool ends_well = declared == bytes.size() || at_start_code(bytes.subspan(size));
    if (!ends_well && !in_step_)
        return skip(bytes.first(start_code_size)); // It only looked like a start code.

    // A packet that was cut short, as where recordings are joined, claims the start of the next.
    if (!ends_well || (bytes[3] == private_stream_1 && declared > longest_vbi_packet))
        size = find_inner_pack(bytes, size);
    in_step_ = counts_junk_ = true;
    if (size < declared)
        damage_.skipped_bytes += static_cast<int64_t>(size);
    if (size > pes_prefix_size)
        deliver(bytes.first(size));
    return size;
}

size_t PackScanner::skip(Bytes junk)
{
    // Pack headers end in a few FF bytes, and Video CDs have 20 zeros between packs. More are what
    // a failed disk or an unfinished copy leaves.
    constexpr int64_t most_filler = 64;
    const int64_t filler = std::ranges::count(junk, 0x00) + std::ranges::count(junk, 0xFF);
    const int64_t excused = filler_ <= most_filler ? filler_ : 0;
    filler_ += filler;
    const int64_t faults = std::ssize(junk) + (filler_ <= most_filler ? -filler : excused);
    if (faults > 0)
        in_step_ = false;
    if (counts_junk_)
        damage_.skipped_bytes += faults;
    return junk.size();
}

void PackScanner::deliver(Bytes packet)
{
    Pes pes{.stream_id = packet[3], .position = position_, .skipped_before = damage_.skipped_bytes};
    const bool wanted = pes.is_video() || pes.is_audio() || pes.stream_id == private_stream_1;
    if (wanted && read_header(packet.subspan(pes_prefix_size), pes))
        sink_(pes);
}

} // namespace detile::vbi
