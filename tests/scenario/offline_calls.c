/* The scenario's calls on the oracle, markets and plans. */
#include "calls.h"

static requite_market *market;
static requite_plan *plan;

static requite_status solve(requite_error *error) {
    float weights[MOST_ITEMS], rewards[MOST_ITEMS];
    uint32_t positions[MOST_ITEMS];
    requite_problem problem = {sizeof problem, 0, weights, rewards, .limit = whole()};
    problem.min_length = whole();
    if ((problem.outside = real()) == 0) problem.flags = REQUITE_OUTSIDE_ZERO;
    problem.count = reals(weights);
    reals(rewards);
    requite_assortment best = {sizeof best, MOST_ITEMS, positions, .count = 0};
    requite_oracle *oracle;
    TRY(requite_oracle_new(REQUITE_CPU_BEST, &oracle, error));
    requite_status solved = requite_oracle_solve(oracle, &problem, &best, error);
    requite_oracle_free(oracle);
    put_real(best.value);
    for (size_t at = 0; at < best.count; at++) put_whole(positions[at]);
    return solved;
}

static requite_status replace(bool generates, requite_error *error) {
    requite_market *made;
    if (generates) {
        requite_generator generator = {.struct_size = sizeof generator, .tastes = whole()};
        generator.customers = whole();
        generator.suppliers = whole();
        generator.seed = whole();
        generator.models = whole();
        generator.crowding = real();
        TRY(requite_market_generate(&generator, &made, error));
    } else {
        uint64_t customers[MOST_ITEMS], suppliers[MOST_ITEMS];
        float weights[MOST_ITEMS], back[MOST_ITEMS];
        requite_pairs pairs = {sizeof pairs, wholes(customers), customers, suppliers, weights, back, .customer_count = 0};
        wholes(suppliers), reals(weights), reals(back);
        TRY(requite_market_new(&pairs, &made, error));
    }
    requite_market_free(market);
    market = made;
    return REQUITE_OK;
}

static requite_status on_side(const char *name, requite_error *error) {
    requite_side side = whole();
    if (IS("market.picks")) {
        float places[MOST_ITEMS];
        requite_picks picks = whole();
        return requite_market_set_picks(market, side, picks, places, reals(places), error);
    }
    if (IS("market.seats")) {
        bool is_default = absent();
        uint64_t agent = is_default ? 0 : whole();
        requite_settings seats = {sizeof seats, REQUITE_SET_SEATS, .seats = whole()};
        return is_default ? requite_market_configure_side(market, side, &seats, error)
                          : requite_market_configure(market, side, agent, &seats, error);
    }
    uint64_t id = IS("market.side") ? 0 : whole(), ids[MOST_ITEMS];
    if (IS("market.row")) {
        float weights[MOST_ITEMS], back[MOST_ITEMS];
        requite_row row = {sizeof row, MOST_ITEMS, ids, weights, back, .count = 0};
        TRY(requite_market_row(market, side, id, &row, error));
        put_whole(row.limit), put_real(row.outside);
        for (size_t at = 0; at < row.count; at++) {
            put_whole(ids[at]), put_real(weights[at]), put_real(back[at]);
        }
        return REQUITE_OK;
    }
    if (IS("plan.assortment")) {
        size_t count;
        TRY(requite_plan_assortment(plan, side, id, ids, MOST_ITEMS, &count, error));
        for (size_t at = 0; at < count; at++) put_whole(ids[at]);
        return REQUITE_OK;
    }
    requite_settings settings = {sizeof settings, REQUITE_SET_LIMIT | REQUITE_SET_OUTSIDE, .limit = whole()};
    settings.outside = real();
    if (IS("market.side")) return requite_market_configure_side(market, side, &settings, error);
    if (IS("market.configure")) return requite_market_configure(market, side, id, &settings, error);
    return REQUITE_UNSUPPORTED;
}

requite_status play_offline(const char *name, requite_error *error) {
    requite_value value = {.struct_size = sizeof value};
    if (IS("solve")) return solve(error);
    if (IS("market") || IS("generate")) return replace(IS("generate"), error);
    if (IS("market.describe")) {
        requite_market_info info = {.struct_size = sizeof info};
        TRY(requite_market_describe(market, &info, error));
        put_whole(info.customers), put_whole(info.suppliers), put_whole(info.pairs);
    } else if (IS("market.plan")) {
        const char *policy = word();
        requite_plan_options options = {.struct_size = sizeof options, .first = whole()};
        options.seed = whole();
        requite_plan *made;
        TRY(requite_market_plan(market, policy, &options, NULL, &made, &value, error));
        requite_plan_free(plan);
        plan = made;
        put_real(value.matches), put_whole(value.first), put_real(value.guarantee);
    } else if (IS("plan.value")) {
        TRY(requite_plan_value(plan, market, 0, NULL, &value, error));
        put_real(value.matches);
    } else if (IS("market.values")) {
        uint64_t customers[MOST_ITEMS], suppliers[MOST_ITEMS];
        float values[MOST_ITEMS];
        wholes(customers), wholes(suppliers);
        TRY(requite_market_set_values(market, customers, suppliers, values, reals(values), error));
    } else if (IS("market.simulate") || IS("market.worth")) {
        const char *policy = word();
        requite_scenario scenario = {.struct_size = sizeof scenario, .first = whole()};
        scenario.seed = whole();
        requite_estimate estimate = {.struct_size = sizeof estimate};
        TRY(requite_market_simulate(market, policy, &scenario, whole(), NULL, &estimate, error));
        if (IS("market.worth")) put_real(estimate.value), put_real(estimate.value_std_error);
        else put_real(estimate.matches), put_real(estimate.std_error), put_whole(estimate.first);
    } else if (IS("market.bound")) {
        const char *kind = word();
        requite_bound bound = {.struct_size = sizeof bound};
        TRY(requite_market_bound(market, kind, whole(), NULL, NULL, &bound, error));
        put_real(bound.matches), put_whole(bound.status == REQUITE_BOUND_CONVERGED);
        put_whole(bound.first), put_word(bound.class_name);
    } else {
        return on_side(name, error);
    }
    return REQUITE_OK;
}
