#include "check.h"

static bool near(double a, double b) { return a - b < 1e-6 && b - a < 1e-6; }

void test_fit(void) {
    /* Shown alone, a score of 0 is picked at odds of 1, and a score of 1 at odds of 3. */
    uint64_t offers[] = {1, 2, 3, 4, 5, 6};
    uint8_t chosen[] = {1, 0, 1, 255, 1, 0};
    const double scores[] = {0, 0, 1, 1, 1, 1}, log_3 = 1.0986122887;
    double slope, std_error, predicted[REQUITE_FIT_MAX_RATES], observed[REQUITE_FIT_MAX_RATES];
    size_t rows[REQUITE_FIT_MAX_RATES];
    requite_choice_log log = {sizeof log, 6, offers, chosen, scores, .feature_count = 1};
    requite_fit fit = {.struct_size = sizeof fit, .slopes = &slope};

    REFUSED(requite_choice_log_fit(&log, &fit, &error), REQUITE_BUFFER_TOO_SMALL, "1 are needed");
    fit.capacity = 1;
    OK(requite_choice_log_fit(&log, &fit, &error));
    CHECK(near(slope, log_3) && near(fit.intercept, 0) && fit.converged && fit.offer_count == 6);

    fit.std_errors = &std_error;
    fit.rate_rows = rows;
    fit.predicted_rates = predicted;
    fit.observed_rates = observed;
    OK(requite_choice_log_fit(&log, &fit, &error));
    CHECK(near(std_error * std_error, 2 + 4.0 / 3));
    CHECK(near(fit.intercept_std_error * fit.intercept_std_error, 2));
    CHECK(fit.rate_count == 2 && rows[1] == 4 && near(predicted[1], 0.75) && observed[1] == 0.75);

    log.flags = REQUITE_NO_OUTSIDE;
    REFUSED(requite_choice_log_fit(&log, &fit, &error), REQUITE_INVALID_ARGUMENT, "no row");
    CHECK(error.position == 1);
    log.flags = 0;
    chosen[5] = 1;
    REFUSED(requite_choice_log_fit(&log, &fit, &error), REQUITE_UNSUPPORTED, "\"feature 0\"");
    const char *names[] = {"rank"};
    log.feature_names = names;
    REFUSED(requite_choice_log_fit(&log, &fit, &error), REQUITE_UNSUPPORTED, "\"rank\"");
    offers[4] = 1;
    REFUSED(requite_choice_log_fit(&log, &fit, &error), REQUITE_INVALID_ARGUMENT, "two rows");
    CHECK(error.position == 4 && near(slope, log_3));
    names[0] = NULL;
    REFUSED(requite_choice_log_fit(&log, &fit, &error), REQUITE_NULL_POINTER, "feature_names");
    log.count = SIZE_MAX;
    REFUSED(requite_choice_log_fit(&log, &fit, &error), REQUITE_TOO_LARGE, "rows in a log");
}
