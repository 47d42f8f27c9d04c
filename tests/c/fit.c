#include "check.h"

static bool near(double a, double b) { return a - b < 1e-6 && b - a < 1e-6; }

/* The first place is picked in two lists of four, and the second in one. */
static void clicks_give_attention(void) {
    const uint64_t offers[] = {1, 1, 2, 2, 3, 3, 4, 4};
    const uint8_t chosen[] = {1, 1, 1, 0, 0, 0, 0, 0};
    float attention[2];
    requite_choice_log log = {sizeof log, 8, offers, chosen, .picks = REQUITE_PICKS_EACH};
    log.places = (const uint32_t[]){0, 1, 0, 1, 0, 1, 0, 1};
    requite_fit fit = {sizeof fit, .attention_capacity = 1, .attention = attention};
    REFUSED(requite_choice_log_fit(&log, &fit, &error), REQUITE_BUFFER_TOO_SMALL, "2 are needed");
    fit.attention_capacity = 2;
    OK(requite_choice_log_fit(&log, &fit, &error));
    CHECK(fit.attention_count == 2 && attention[0] == 1 && near(attention[1], 0.5) && near(fit.intercept, 0));

    /* With the rows that nobody chose counted three times, the odds are 3 to 15. */
    log.places = NULL;
    log.weights = (const double[]){1, 1, 1, 3, 3, 3, 3, 3};
    OK(requite_choice_log_fit(&log, &fit, &error));
    CHECK(fit.attention_count == 0 && near(exp(fit.intercept), 0.2));
}

void test_fit(void) {
    clicks_give_attention();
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
