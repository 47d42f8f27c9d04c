// The live engine.
#pragma once

#include "config.hpp"
#include "handle.hpp"
#include "offer.hpp"
#include "state.hpp"

namespace requite {

/// One market's live state. Each method is the C function requite_engine_<its name>.
class Engine : public detail::Owner<requite_engine, requite_engine_free> {
public:
    explicit Engine(const Config &config = {}, const Options &options = {})
        : Owner(create(detail::to_c(config), detail::to_c(options))) {}

    /// An engine with the rules and state of a snapshot, open tickets included.
    static Engine restore(View<std::uint8_t> snapshot, const Options &options = {}) {
        const auto given = detail::to_c(options);
        return Engine(Adopt(), make(requite_engine_restore, snapshot.data(), snapshot.size(), &given));
    }

    /// Serves an agent with the assortment that adds the most expected matches.
    Offer offer(const Arrival &arrival) {
        Offer result;
        offer(arrival, result);
        return result;
    }

    /// Likewise, reusing the buffers of `result`, which the arrival must not view.
    void offer(const Arrival &arrival, Offer &result) {
        detail::fill(result, arrival, [&](auto... rest) { return requite_engine_offer(native(), rest...); });
    }

    /// What offer() would give. It records nothing and issues no ticket.
    Offer preview(const Arrival &arrival) const {
        Offer result;
        preview(arrival, result);
        return result;
    }

    void preview(const Arrival &arrival, Offer &result) const {
        detail::fill(result, arrival, [&](auto... rest) { return requite_engine_preview(native(), rest...); });
    }

    /// Opens an offer that was decided elsewhere, under the ticket that the caller has put in it.
    void record_offer(Agent agent, const Offer &given) {
        auto offer = detail::sized<requite_offer>();
        offer.count = detail::common_size("shown, probabilities and weights_back", given.shown,
                                          given.probabilities, given.weights_back);
        offer.ticket = given.ticket;
        // This call only reads them.
        offer.shown = const_cast<std::uint64_t *>(given.shown.data());
        offer.probabilities = const_cast<float *>(given.probabilities.data());
        offer.weights_back = const_cast<float *>(given.weights_back.data());
        invoke(requite_engine_record_offer, detail::code(agent.side), agent.id, &offer);
    }

    /// Records that the offer's agent picked `chosen`, which ends her turn.
    Outcome choose(std::uint64_t ticket, std::uint64_t chosen) {
        return detail::from_c(read<requite_outcome>(requite_engine_choose, ticket, chosen));
    }

    /// Records that she picked nobody, which ends her turn.
    void decline(std::uint64_t ticket) { invoke(requite_engine_decline, ticket); }

    /// Records a choice made outside any offer. `weight_back` is the chosen agent's weight for her.
    Outcome request(Agent agent, std::uint64_t chosen, float weight_back) {
        return detail::from_c(read<requite_outcome>(requite_engine_request, detail::code(agent.side),
                                                    agent.id, chosen, weight_back));
    }

    /// Makes a score of this side stand for the weight exp(slope * score + intercept). Call it again
    /// after a restore.
    void calibrate(Side side, float slope, float intercept) {
        invoke(requite_engine_calibrate, detail::code(side), slope, intercept);
    }

    void configure(Agent agent, const Settings &settings) {
        const auto given = detail::to_c(settings);
        invoke(requite_engine_configure, detail::code(agent.side), agent.id, &given);
    }

    /// Sets the forecast of each of `ids` to damping * share_to_come * load. Loads of one id add up.
    void apply_forecast(Side side, View<std::uint64_t> ids, View<float> loads, float damping,
                        double share_to_come) {
        auto forecast = detail::sized<requite_forecast>();
        forecast.count = detail::common_size("ids and loads", ids, loads);
        forecast.ids = const_cast<std::uint64_t *>(ids.data());
        forecast.loads = const_cast<float *>(loads.data());
        forecast.side = detail::code(side);
        forecast.damping = damping;
        invoke(requite_engine_apply_forecast, &forecast, share_to_come);
    }

    /// Takes back her waiting request, and tells whether she had one.
    bool withdraw(Agent agent) { return change(requite_engine_withdraw, agent); }

    /// Marks her gone, and tells whether she was not gone before.
    bool remove(Agent agent) { return change(requite_engine_remove, agent); }

    /// Makes her wait again, and tells whether she was done or gone.
    bool reopen(Agent agent) { return change(requite_engine_reopen, agent); }

    /// Moves the clock forward, in any unit.
    void set_time(std::uint64_t time) { invoke(requite_engine_set_time, time); }

    Expired expire(const Expiry &it) {
        auto expiry = detail::sized<requite_expiry>();
        expiry.offers_before = it.offers_before;
        expiry.requests_before = it.requests_before;
        expiry.agents_before = it.agents_before;
        return read<Expired>(requite_engine_expire, &expiry);
    }

    /// Takes the released requests, oldest first.
    std::vector<Released> take_released() {
        constexpr std::size_t batch = 128;
        std::uint64_t agents[batch], chosen[batch];
        std::uint32_t sides[batch], reasons[batch];
        auto out = detail::sized<requite_released>();
        out.capacity = batch;
        out.agents = agents;
        out.sides = sides;
        out.chosen = chosen;
        out.reasons = reasons;
        std::vector<Released> all;
        // One lease for all batches: a close between two would lose those already taken.
        const auto engine = native();
        do {
            detail::call(requite_engine_take_released, engine.get(), &out);
            for (std::size_t at = 0; at < out.count; at++) {
                all.push_back({{static_cast<Side>(sides[at]), agents[at]}, chosen[at],
                               static_cast<ReleaseReason>(reasons[at])});
            }
        } while (out.count == batch);
        return all;
    }

    /// Sets room aside, so that calls within it do not allocate.
    void reserve(const Capacity &capacity) {
        const auto given = detail::to_c(capacity);
        invoke(requite_engine_reserve, &given);
    }

    Config config() const { return detail::from_c(read<requite_config>(requite_engine_config)); }

    Totals totals() const { return read<Totals>(requite_engine_totals); }

    AgentInfo agent(Agent who) const {
        return detail::from_c(read<requite_agent_info>(requite_engine_agent, detail::code(who.side), who.id));
    }

    /// The requests that wait on her, heaviest first.
    std::vector<Request> backlog(Agent who) const {
        std::vector<std::uint64_t> ids, made_at;
        std::vector<float> weights;
        auto out = detail::sized<requite_backlog>();
        detail::call_with_room(0, [&](std::size_t room, requite_error *error) {
            ids.resize(room), weights.resize(room), made_at.resize(room);
            out.capacity = room;
            out.ids = ids.data();
            out.weights = weights.data();
            out.made_at = made_at.data();
            return requite_engine_backlog(native(), detail::code(who.side), who.id, &out, error);
        });
        std::vector<Request> requests(out.count);
        for (std::size_t at = 0; at < out.count; at++) requests[at] = {ids[at], weights[at], made_at[at]};
        return requests;
    }

    /// The whole state. Equal states give equal bytes.
    std::vector<std::uint8_t> snapshot() const { return bytes(requite_engine_snapshot, 0); }

    /// Takes the event records that wait, oldest first. Take and store them under one lock of your own.
    std::vector<std::uint8_t> take_events() {
        return bytes(requite_engine_take_events, totals().event_bytes);
    }

    /// Applies the record that `log` starts with. The next one starts at the result's length.
    AppliedEvent apply_event(View<std::uint8_t> log) {
        return read<AppliedEvent>(requite_engine_apply_event, log.data(), log.size());
    }

private:
    Engine(Adopt, requite_engine *made) noexcept : Owner(made) {}

    static requite_engine *create(const requite_config &config, const requite_options &options) {
        return make(requite_engine_new_with, &config, &options);
    }

    template <class Function>
    bool change(Function function, Agent who) {
        bool changed;
        invoke(function, detail::code(who.side), who.id, &changed);
        return changed;
    }

    template <class Function>
    std::vector<std::uint8_t> bytes(Function function, std::size_t expected) const {
        std::vector<std::uint8_t> result;
        std::size_t length;
        detail::call_with_room(expected, [&](std::size_t room, requite_error *error) {
            result.resize(room);
            return function(native(), result.data(), room, &length, error);
        });
        result.resize(length);
        return result;
    }
};

}  // namespace requite
