/* What the C runner's two files of calls share. */
#ifndef CALLS_H
#define CALLS_H

#include <string.h>

#include "runner.h"

#define IS(text) (strcmp(name, text) == 0)
#define TRY(call)                                \
    do {                                         \
        requite_status status = (call);          \
        if (status != REQUITE_OK) return status; \
    } while (0)

/* Calls on the oracle, markets and plans. */
requite_status play_offline(const char *name, requite_error *error);

#endif
