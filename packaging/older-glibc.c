/* Linked into the shared libraries, so that one built on a new system still loads with glibc 2.28.
 *
 * The linker takes the newest version of each function. These hidden ones stand in for the few whose
 * newest version is later than that. `make check-platform` finds any that is missing here. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>

#if defined(__GLIBC__) && defined(__LP64__) && defined(__x86_64__)
#define FIRST_VERSION "GLIBC_2.2.5"
#elif defined(__GLIBC__) && defined(__LP64__) && defined(__aarch64__)
#define FIRST_VERSION "GLIBC_2.17"
#endif

#ifdef FIRST_VERSION

/* Under another name in C, so that it does not clash with a header's declaration or a builtin. */
#define STAND_IN(type, name, parameters)                                           \
    __attribute__((visibility("hidden"))) type own_##name parameters __asm__(#name); \
    type own_##name parameters

/* The first version checks its result for errors in an older way, and is otherwise the same code. */
#define OLD_MATH(name, parameters, arguments)                 \
    double old_##name parameters;                             \
    __asm__(".symver old_" #name ", " #name "@" FIRST_VERSION); \
    STAND_IN(double, name, parameters) { return old_##name arguments; }

OLD_MATH(exp, (double x), (x))
OLD_MATH(exp2, (double x), (x))
OLD_MATH(log, (double x), (x))
OLD_MATH(pow, (double x, double y), (x, y))

/* Rust calls these only to print a panic. On both CPUs the kernel's struct stat is glibc's. */
STAND_IN(int, stat64, (const char *path, void *status)) {
    return (int)syscall(SYS_newfstatat, AT_FDCWD, path, status, 0);
}

STAND_IN(int, fstat64, (int file, void *status)) { return (int)syscall(SYS_fstat, file, status); }

STAND_IN(pid_t, gettid, (void)) { return (pid_t)syscall(SYS_gettid); }

#endif
