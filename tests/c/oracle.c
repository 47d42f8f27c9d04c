#include "check.h"

void test_oracle(void) {
    requite_oracle *oracle;
    REFUSED(requite_oracle_new(99, &oracle, &error), REQUITE_INVALID_ARGUMENT, "CPU path");
    OK(requite_oracle_new(requite_best_cpu_path(), &oracle, &error));

    const float weights[] = {1, 1, 2}, rewards[] = {0.125f, 1, 0.75f};
    uint32_t positions[3];
    requite_problem problem = {sizeof problem, 3, weights, rewards, .limit = 0};
    requite_assortment best = {.struct_size = sizeof best, .capacity = 1, .positions = positions};
    REFUSED(requite_oracle_solve(oracle, &problem, &best, &error), REQUITE_BUFFER_TOO_SMALL, "2 are needed");
    best.capacity = 3;
    OK(requite_oracle_solve(oracle, &problem, &best, &error));
    CHECK(best.count == 2 && positions[0] == 2 && positions[1] == 1 && best.value == 0.625);
    problem.flags = REQUITE_OUTSIDE_ZERO;
    OK(requite_oracle_solve(oracle, &problem, &best, &error));
    CHECK(best.count == 1 && positions[0] == 1 && best.value == 1);
    problem.rewards = (const float[]){1, -1, 1};
    REFUSED(requite_oracle_solve(oracle, &problem, &best, &error), REQUITE_INVALID_WEIGHT, "rewards[1]");
    requite_oracle_free(oracle);
}
