/* Tests of the C ABI as a C program sees it. They are built with -Wpadded: a struct with hidden
 * padding could not grow safely. */
#ifndef CHECK_H
#define CHECK_H

#include <requite.h>
#include <string.h>

extern requite_error error;

void check_that(bool holds, const char *text, const char *file, int line);

#define CHECK(condition) check_that(condition, #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == REQUITE_OK)
#define REFUSED(call, expected, words) \
    CHECK((call) == (expected) && error.status == (expected) && strstr(error.message, words))

/* An engine that shows customers at most two suppliers. */
requite_engine *new_engine(uint32_t option_flags);
/* A customer whose best list in an empty engine is 102, 103. */
requite_arrival guest(uint64_t id);
/* Opens an offer to that customer, and returns its ticket. */
uint64_t offer_to(requite_engine *engine, uint64_t id);
requite_totals totals_of(const requite_engine *engine);

void test_offers(void);
void test_structs(void);
void test_lifecycle(void);
void test_oracle(void);
void test_fit(void);

#endif
