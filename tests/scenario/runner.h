/* Reads tests/data/scenario.txt, which describes itself and its runners, for C and C++. */
#ifndef RUNNER_H
#define RUNNER_H

#include <requite.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Far above what the scenario needs. */
enum { MOST_ITEMS = 64, MOST_BYTES = 1 << 16 };

typedef struct {
    size_t length;
    uint8_t bytes[MOST_BYTES];
} buffer;

/* The snapshot that the runner holds. */
extern buffer held;

/* Each takes the call's next argument. A list's length is returned. */
const char *word(void);
uint64_t whole(void);
double real(void);
size_t wholes(uint64_t items[MOST_ITEMS]);
size_t reals(float items[MOST_ITEMS]);
/* Takes the next argument only if it is "-", and tells whether it was. */
bool absent(void);

/* Each adds a field to the result. */
void put_word(const char *text);
void put_whole(uint64_t value);
void put_optional(bool present, uint64_t value);
void put_real(double value);

/* Fills `copy` from the held snapshot, as the next arguments, CUT and FLIP, say. */
void damage(buffer *copy);
/* Adds the fields of a `save` or `snapshot` call. */
void put_held(bool with_checksum);

/* A language's part: makes the call, and on failure sets the error's position. */
requite_status play_call(const char *name, requite_error *error);

#ifdef __cplusplus
}
#endif

#endif
