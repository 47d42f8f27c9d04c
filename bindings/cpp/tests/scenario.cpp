// The calls of tests/data/scenario.txt. Braces read their words in order; a call's arguments may not.
#include <algorithm>
#include <requite.hpp>

#include "runner.h"

using namespace requite;

namespace {

std::optional<Engine> engine;
std::optional<Market> market;
std::optional<Plan> plan;
std::vector<std::uint8_t> events;
const Options options{true, true};

template <class T>
T number() {
    return static_cast<T>(whole());
}

float single() { return static_cast<float>(real()); }

Agent agent() { return {number<Side>(), whole()}; }

std::vector<std::uint64_t> ids() {
    std::uint64_t items[MOST_ITEMS];
    return {items, items + wholes(items)};
}

std::vector<float> singles() {
    float items[MOST_ITEMS];
    return {items, items + reals(items)};
}

void put_one(float value) { put_real(value); }
void put_one(double value) { put_real(value); }
void put_one(std::optional<std::uint64_t> id) { put_optional(id.has_value(), id.value_or(0)); }
void put_one(std::optional<Side> side) { put_whole(side ? static_cast<int>(*side) : 2); }
void put_one(Agent it) { put_whole(static_cast<int>(it.side)), put_whole(it.id); }
template <class T>
void put_one(T value) {
    put_whole(static_cast<std::uint64_t>(value));
}

template <class... Fields>
void put(Fields... fields) {
    (put_one(fields), ...);
}

void put_outcome(const Outcome &it) { put(it.kind, it.agent, it.chosen); }

void serve(bool records, Agent who) {
    const auto scale = number<Scale>();
    const auto min_length = number<std::uint32_t>();
    const float relevance = single();
    const auto candidates = ids();
    const auto weights = singles(), back = singles();
    const Arrival arrival{who, candidates, weights, back, scale, min_length, relevance};
    const Offer offer = records ? engine->offer(arrival) : engine->preview(arrival);
    put(offer.ticket, offer.empty_reason, offer.expected_matches);
    for (std::size_t at = 0; at < offer.shown.size(); at++) {
        put(offer.shown[at], offer.probabilities[at], offer.rewards[at], offer.weights_back[at]);
    }
}

void on_agent(const std::string &name, Agent who) {
    if (name == "offer" || name == "preview") return serve(name == "offer", who);
    if (name == "withdraw") return put(engine->withdraw(who));
    if (name == "remove") return put(engine->remove(who));
    if (name == "reopen") return put(engine->reopen(who));
    if (name == "market.configure") return market->configure(who, {number<std::uint32_t>(), single()});
    if (name == "record") {
        Offer offer{whole(), ids()};
        offer.weights_back = singles();
        offer.probabilities = singles();
        engine->record_offer(who, offer);
    } else if (name == "request") {
        const auto chosen = whole();
        put_outcome(engine->request(who, chosen, single()));
    } else if (name == "configure") {
        Settings settings;
        if (!absent()) settings.limit = number<std::uint32_t>();
        if (!absent()) settings.outside = single();
        if (!absent()) settings.forecast = single();
        engine->configure(who, settings);
    } else if (name == "agent") {
        const AgentInfo it = engine->agent(who);
        put(it.known, it.state, it.limit, it.outside, it.forecast, it.load, it.backlog_length);
        put(it.shown_in, it.ticket, it.requested, it.matched, it.active_at);
    } else if (name == "backlog") {
        for (const Request &it : engine->backlog(who)) put(it.id, it.weight, it.made_at);
    } else if (name == "market.row") {
        const Row row = market->row(who);
        put(row.limit, row.outside);
        for (std::size_t at = 0; at < row.candidates.size(); at++) {
            put(row.candidates[at], row.weights[at], row.weights_back[at]);
        }
    } else if (name == "plan.assortment") {
        for (std::uint64_t id : plan->assortment(who)) put(id);
    } else {
        throw std::logic_error("no call is named " + name);
    }
}

void offline(const std::string &name) {
    if (name == "solve") {
        const auto limit = number<std::uint32_t>(), min_length = number<std::uint32_t>();
        const float outside = single();
        const Assortment best = Oracle().solve({singles(), singles(), limit, min_length, outside});
        put(best.value);
        for (std::uint32_t position : best.positions) put(position);
    } else if (name == "market") {
        market = Market({ids(), ids(), singles(), singles()});
    } else if (name == "generate") {
        const auto tastes = number<Tastes>();
        Generator generator{whole(), whole(), whole(), tastes};
        generator.models = number<std::uint32_t>();
        generator.crowding = real();
        market = Market::generate(generator);
    } else if (name == "market.describe") {
        const MarketInfo info = market->describe();
        put(info.customers, info.suppliers, info.pairs);
    } else if (name == "market.side") {
        const auto side = number<Side>();
        market->configure(side, {number<std::uint32_t>(), single()});
    } else if (name == "market.plan") {
        const std::string policy = word();
        auto [made, value] = market->plan(policy, {number<Side>(), whole()});
        plan = std::move(made);
        put(value.matches, value.first, value.guarantee ? value.guarantee->share : 0.0);
    } else if (name == "plan.value") {
        put(market->value(*plan).matches);
    } else if (name == "market.simulate") {
        const std::string policy = word();
        const Scenario scenario{number<Side>(), whole()};
        const Estimate estimate = market->simulate(policy, whole(), scenario);
        put(estimate.matches, estimate.std_error, estimate.first);
    } else if (name == "market.bound") {
        const std::string kind = word();
        const auto first = whole();
        const Bound bound = market->bound(kind, first == 2 ? std::nullopt : std::optional(Side(first)));
        put(bound.matches, bound.status == BoundStatus::converged, bound.first);
        put_word(std::string(bound.class_name).c_str());
    } else {
        on_agent(name, agent());
    }
}

void replay() {
    std::uint64_t fresh = 0;
    AppliedEvent applied{};
    for (std::size_t at = 0, end = events.size() - whole(); at < end; at += applied.length) {
        applied = engine->apply_event({events.data() + at, end - at});
        fresh += applied.fresh;
    }
    put(fresh, applied.sequence);
}

void play(const std::string &name) {
    if (name == "decline") return engine->decline(whole());
    if (name == "time") return engine->set_time(whole());
    if (name == "events") return put((events = engine->take_events()).size());
    if (name == "replay") return replay();
    if (name == "engine") {
        const Config config{number<Side>(), number<bool>(), number<bool>(), number<std::uint32_t>(),
                            number<std::uint32_t>(), single(), single()};
        engine = Engine(config, options);
    } else if (name == "restore") {
        static buffer copy;
        damage(&copy);
        engine = Engine::restore({copy.bytes, copy.length}, options);
    } else if (name == "save" || name == "snapshot") {
        const auto bytes = engine->snapshot();
        held.length = std::copy(bytes.begin(), bytes.end(), held.bytes) - held.bytes;
        put_held(name == "snapshot");
    } else if (name == "calibrate") {
        const auto side = number<Side>();
        const float slope = single();
        engine->calibrate(side, slope, single());
    } else if (name == "choose") {
        const auto ticket = whole();
        put_outcome(engine->choose(ticket, whole()));
    } else if (name == "expire") {
        const Expired it = engine->expire({whole(), whole(), whole()});
        put(it.offers, it.requests, it.agents);
    } else if (name == "released") {
        for (const Released &it : engine->take_released()) put(it.agent, it.chosen, it.reason);
    } else if (name == "config") {
        const Config it = engine->config();
        put(it.first, it.two_way, it.ignore_open_offers, it.customer_limit, it.supplier_limit);
        put(it.customer_outside, it.supplier_outside);
    } else if (name == "totals") {
        const Totals it = engine->totals();
        put(it.customers, it.suppliers, it.open_offers, it.requests, it.matches);
        put(it.expected_matches, it.sequence, it.time);
    } else {
        offline(name);
    }
}

}  // namespace

requite_status play_call(const char *name, requite_error *error) {
    try {
        play(name);
        return REQUITE_OK;
    } catch (const Error &failure) {
        error->position = failure.position().value_or(SIZE_MAX);
        return static_cast<requite_status>(failure.status());
    }
}
