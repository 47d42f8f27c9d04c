// A read-only view of the caller's contiguous data, as C++17 has no std::span.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <iterator>
#include <type_traits>
#include <utility>

namespace requite {

/// It copies nothing, so the data must outlive it. A temporary or a braced list lasts for one call.
template <class T>
class View {
public:
    constexpr View() noexcept = default;

    /// A template, so that {0, 1} can only be a list.
    template <class U, class = std::enable_if_t<std::is_same_v<const U, const T>>>
    constexpr View(U *data, std::size_t size) noexcept : data_(data), size_(size) {}

    constexpr View(const std::initializer_list<T> &items) noexcept
        : data_(std::data(items)), size_(items.size()) {}

    /// Of an array, std::vector, std::span or the like.
    template <class Range, class = std::enable_if_t<std::is_convertible_v<
                               decltype(std::data(std::declval<const Range &>())), const T *>>>
    constexpr View(const Range &range) noexcept : data_(std::data(range)), size_(std::size(range)) {}

    constexpr const T *data() const noexcept { return data_; }
    constexpr std::size_t size() const noexcept { return size_; }
    constexpr bool empty() const noexcept { return size_ == 0; }
    constexpr const T *begin() const noexcept { return data_; }
    constexpr const T *end() const noexcept { return data_ + size_; }
    constexpr const T &operator[](std::size_t index) const noexcept { return data_[index]; }

private:
    const T *data_ = nullptr;
    std::size_t size_ = 0;
};

}  // namespace requite
