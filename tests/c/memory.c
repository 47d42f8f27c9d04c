/* Snapshots in parts, the memory limit, and fork. */
#define _POSIX_C_SOURCE 200809L
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

static requite_status ask(requite_engine *engine, uint64_t id) {
    return requite_engine_request(engine, REQUITE_CUSTOMER, id, id % 50, 1, NULL, &error);
}

static uint8_t *snapshot_of(const requite_engine *engine, size_t *length) {
    size_t size = totals_of(engine).snapshot_bytes;
    uint8_t *bytes = malloc(size);
    OK(requite_engine_snapshot(engine, bytes, size, length, &error));
    return bytes;
}

static void a_reader_keeps_its_instant_and_outlives_its_engine(void) {
    requite_engine *engine = new_engine(0);
    for (uint64_t id = 0; id < 2000; id++) OK(ask(engine, id));
    size_t size, whole_size, length, read = 0;
    uint64_t sequence;
    uint8_t *whole = snapshot_of(engine, &whole_size), part[1000];
    requite_snapshot_reader *reader, *unread;
    OK(requite_engine_snapshot_reader(engine, &size, &sequence, &reader, &error));
    OK(requite_engine_snapshot_reader(engine, NULL, NULL, &unread, &error));
    CHECK(size == whole_size && sequence == 2000);
    REFUSED(requite_snapshot_reader_read(reader, NULL, 1, &length, &error), REQUITE_NULL_POINTER, "bytes");
    REFUSED(requite_snapshot_reader_read(reader, part, 1, NULL, &error), REQUITE_NULL_POINTER, "length");
    for (uint64_t step = 0; step == 0 || length == sizeof part; step++, read += length) {
        if (step < 20) OK(requite_engine_remove(engine, REQUITE_SUPPLIER, step, NULL, &error));
        if (step == 20) requite_engine_free(engine);
        OK(requite_snapshot_reader_read(reader, part, sizeof part, &length, &error));
        CHECK(read + length <= size && memcmp(part, whole + read, length) == 0);
    }
    OK(requite_snapshot_reader_read(reader, part, sizeof part, &length, &error));
    CHECK(read == size && length == 0);
    requite_snapshot_reader_free(reader);
    requite_snapshot_reader_free(unread);
    free(whole);
    REFUSED(requite_engine_snapshot_reader(NULL, NULL, NULL, &reader, &error), REQUITE_NULL_POINTER, "engine");
    CHECK(reader == NULL);
    requite_snapshot_reader_free(reader);
}

static void past_the_limit_nothing_changes(void) {
    requite_options options = {.struct_size = sizeof options, .memory_limit = 1 << 20};
    requite_capacity capacity = {.struct_size = sizeof capacity, .customers = 1000000};
    requite_engine *engine, *copy;
    OK(requite_engine_new_with(NULL, &options, &engine, &error));
    REFUSED(requite_engine_reserve(engine, &capacity, &error), REQUITE_OUT_OF_MEMORY, "memory limit");
    uint64_t count = 0;
    while (count < 100000 && ask(engine, count) == REQUITE_OK) count++;
    REFUSED(ask(engine, count), REQUITE_OUT_OF_MEMORY, "memory limit");
    CHECK(count > 100 && totals_of(engine).requests == count && totals_of(engine).customers == count);

    size_t length;
    uint8_t *bytes = snapshot_of(engine, &length);
    options.memory_limit /= 4;
    REFUSED(requite_engine_restore(bytes, length, &options, &copy, &error), REQUITE_OUT_OF_MEMORY, "memory limit");
    CHECK(copy == NULL);
    free(bytes);
    requite_engine_free(engine);
}

static void a_child_has_a_copy_of_its_own(void) {
    requite_engine *engine = new_engine(0);
    uint64_t ticket = offer_to(engine, 7);
    pid_t child = fork();
    if (child == 0) {
        requite_status status = requite_engine_choose(engine, ticket, 102, NULL, &error);
        bool has_chosen = status == REQUITE_OK && totals_of(engine).requests == 1;
        requite_engine_free(engine);
        _exit(!has_chosen);
    }
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
    CHECK(totals_of(engine).requests == 0 && totals_of(engine).open_offers == 1);
    requite_engine_free(engine);
}

void test_memory(void) {
    a_reader_keeps_its_instant_and_outlives_its_engine();
    past_the_limit_nothing_changes();
    a_child_has_a_copy_of_its_own();
}
