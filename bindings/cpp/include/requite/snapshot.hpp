// A snapshot that streams out in parts.
#pragma once

#include "handle.hpp"

namespace requite {

/// The state of one instant, to read while its engine goes on. It may outlive that engine.
class SnapshotReader : public detail::Owner<requite_snapshot_reader, requite_snapshot_reader_free> {
public:
    /// The size of the whole snapshot, in bytes.
    std::size_t size() const noexcept { return size_; }

    /// The number of the latest change that it holds.
    std::uint64_t sequence() const noexcept { return sequence_; }

    /// Writes the next bytes, and counts them. Fewer than `capacity` means the end.
    std::size_t read(void *bytes, std::size_t capacity) {
        std::size_t length;
        invoke(requite_snapshot_reader_read, static_cast<std::uint8_t *>(bytes), capacity, &length);
        return length;
    }

private:
    friend class Engine;
    SnapshotReader(requite_snapshot_reader *made, std::size_t size, std::uint64_t sequence) noexcept
        : Owner(made), size_(size), sequence_(sequence) {}

    std::size_t size_;
    std::uint64_t sequence_;
};

}  // namespace requite
