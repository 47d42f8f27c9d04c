// The calls that the benchmarks make, from the linked library or from another build of it.
#pragma once

#include <dlfcn.h>
#include <requite.h>

#include <cstdio>
#include <cstdlib>

[[noreturn]] inline void fail(const char *message) {
    std::fprintf(stderr, "%s\n", message);
    std::exit(1);
}

inline thread_local requite_error error;

inline void check(requite_status status) {
    if (status != REQUITE_OK) fail(error.message);
}

#define ENGINE_CALLS(X) \
    X(new_with) X(free) X(calibrate) X(configure) X(offer) X(choose) X(decline) X(request) X(remove) X(totals)

struct Library {
#define LINKED_CALL(name) decltype(&requite_engine_##name) name = requite_engine_##name;
    ENGINE_CALLS(LINKED_CALL)

    // Two builds can be open at once, as each keeps to its own symbols.
    static Library open(const char *path) {
        void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND);
        if (!handle) fail(dlerror());
        Library library;
#define OPENED_CALL(name)                                                                            \
    library.name = reinterpret_cast<decltype(library.name)>(dlsym(handle, "requite_engine_" #name)); \
    if (!library.name) fail(dlerror());
        ENGINE_CALLS(OPENED_CALL)
        return library;
    }
};
