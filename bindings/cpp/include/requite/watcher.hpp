// Following a long call, and stopping it.
#pragma once

#include <exception>
#include <functional>
#include <string_view>

#include "error.hpp"

namespace requite {

/// How far a long call has come. The stage's text lasts only until the watcher returns.
struct Progress {
    std::string_view stage;
    std::uint64_t done;
    /// 0 if it is not known.
    std::uint64_t total;
};

/// Called every few milliseconds of work, on the calling thread. False stops the call, with
/// Status::cancelled. An exception stops it too, and comes out of the call.
using Watcher = std::function<bool(const Progress &)>;

namespace detail {

/// Gives `work(c_watcher)`. No exception may pass through the library, so it is carried around.
template <class Work>
auto watched(const Watcher &watcher, Work work) {
    struct Context {
        const Watcher &watcher;
        std::exception_ptr thrown;
    } context{watcher, nullptr};
    const auto watch = [](void *pointer, const requite_progress *progress) noexcept {
        Context &it = *static_cast<Context *>(pointer);
        try {
            return it.watcher({progress->stage, progress->done, progress->total});
        } catch (...) {
            it.thrown = std::current_exception();
            return false;
        }
    };
    auto c_watcher = sized<requite_watcher>();
    c_watcher.watch = watch;
    c_watcher.context = &context;
    try {
        auto result = work(watcher ? &c_watcher : nullptr);
        if (!context.thrown) return result;
    } catch (const Error &) {
        if (!context.thrown) throw;
    }
    std::rethrow_exception(context.thrown);
}

}  // namespace detail
}  // namespace requite
