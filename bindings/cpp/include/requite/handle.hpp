// Owning a C handle that one thread may close while others use it.
#pragma once

#include <atomic>

#include "error.hpp"

namespace requite::detail {

template <class Native, void (*release)(Native *)>
class Owner {
public:
    /// Keeps the handle alive for as long as it lives, which is at most as long as its owner stays put.
    class Lease {
    public:
        explicit Lease(const Owner &owner) : owner_(owner) {
            if (!owner.enter()) {
                owner.leave();
                throw Error(Status::null_pointer, "the object is closed, or was moved from");
            }
        }
        ~Lease() { owner_.leave(); }
        Lease(const Lease &) = delete;
        Lease &operator=(const Lease &) = delete;

        Native *get() const noexcept { return owner_.native_.load(); }
        operator Native *() const noexcept { return get(); }

    private:
        const Owner &owner_;
    };

    Owner(Owner &&other) noexcept
        : native_(other.native_.exchange(nullptr)), state_(other.state_.exchange(closed)) {}

    Owner &operator=(Owner &&other) noexcept {
        if (this != &other) {
            release(native_.exchange(other.native_.exchange(nullptr)));
            state_ = other.state_.exchange(closed);
        }
        return *this;
    }

    /// Later calls throw. Those under way finish, and the last of them frees the memory. Closing
    /// again does nothing.
    void close() noexcept {
        enter();
        state_ |= closed;
        leave();
    }

    /// The handle, for calls of requite.h that have no method here.
    Lease native() const { return Lease(*this); }

protected:
    /// Marks a constructor that takes a handle, so that no {} of a caller's can mean it.
    struct Adopt {
        explicit Adopt() = default;
    };

    explicit Owner(Native *native) noexcept : native_(native), state_(0) {}
    ~Owner() { release(native_.load()); }

    /// The handle that a C function with these arguments makes.
    template <class Function, class... Arguments>
    static Native *make(Function function, Arguments... arguments) {
        Native *made;
        call(function, arguments..., &made);
        return made;
    }

    /// Calls a C function with the handle, these arguments and an error.
    template <class Function, class... Arguments>
    void invoke(Function function, Arguments... arguments) const {
        call(function, native().get(), arguments...);
    }

    /// Likewise, where the last argument is a struct for the function to fill.
    template <class Result, class Function, class... Arguments>
    Result read(Function function, Arguments... arguments) const {
        auto result = sized<Result>();
        invoke(function, arguments..., &result);
        return result;
    }

private:
    // The state is this bit, plus one user for each call under way.
    static constexpr std::size_t closed = 1, user = 2;

    bool enter() const noexcept { return !(state_.fetch_add(user) & closed); }

    void leave() const noexcept {
        if (state_.fetch_sub(user) == closed + user) release(native_.exchange(nullptr));
    }

    mutable std::atomic<Native *> native_;
    mutable std::atomic<std::size_t> state_;
};

}  // namespace requite::detail
