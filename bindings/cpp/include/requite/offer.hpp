// What goes into an offer, and what comes back.
#pragma once

#include <algorithm>
#include <vector>

#include "agent.hpp"
#include "view.hpp"

namespace requite {

/// What the numbers in a call stand for.
enum class Scale : requite_scale {
    weights = REQUITE_WEIGHTS,
    logits = REQUITE_LOGITS,
    probabilities = REQUITE_PROBABILITIES,
    /// A ranker's own scores, once Engine::calibrate has been called for both sides.
    scores = REQUITE_SCORES,
};

/// An agent to serve, with three equally long lists. With no candidates she is shown her backlog.
struct Arrival {
    Agent agent;
    View<std::uint64_t> candidates{};
    /// How much she likes each candidate.
    View<float> weights{};
    /// How much each candidate likes her.
    View<float> weights_back{};
    Scale scale = Scale::weights;
    /// The fewest entries to show, as far as her limit and her candidates allow.
    std::uint32_t min_length = 0;
    /// A request's own worth, from 0 (most matches) to 1 (her favourites who are still there).
    float relevance = 0;
};

/// Why an offer shows nobody.
enum class EmptyReason : requite_empty_reason {
    not_empty = 0,
    no_candidates = REQUITE_EMPTY_NO_CANDIDATES,
    no_requests = REQUITE_EMPTY_NO_REQUESTS,
    zero_weights = REQUITE_EMPTY_ZERO_WEIGHTS,
    all_taken = REQUITE_EMPTY_ALL_TAKEN,
};

/// An assortment that awaits a choice. Pass one to the engine again, and its buffers are reused.
struct Offer {
    /// Names this offer in the choice. An empty offer has a ticket too; a preview has 0.
    std::uint64_t ticket = 0;
    /// The ids to show, largest contribution (probability times reward) first.
    std::vector<std::uint64_t> shown{};
    /// The chance that she picks each entry.
    std::vector<float> probabilities{};
    /// The expected matches that picking each entry would add.
    std::vector<float> rewards{};
    /// Each entry's weight for her, or -1 for one from her backlog.
    std::vector<float> weights_back{};
    double expected_matches = 0;
    EmptyReason empty_reason = EmptyReason::not_empty;
};

enum class OutcomeKind : requite_outcome_kind {
    requested = REQUITE_REQUESTED,
    matched = REQUITE_MATCHED,
    gone = REQUITE_GONE,
};

/// What a choice led to.
struct Outcome {
    OutcomeKind kind;
    /// Who chose.
    Agent agent;
    std::uint64_t chosen;
};

namespace detail {

inline requite_arrival to_c(const Arrival &given) {
    auto arrival = sized<requite_arrival>();
    arrival.count = common_size("candidates, weights and weights_back", given.candidates,
                                given.weights, given.weights_back);
    arrival.side = code(given.agent.side);
    arrival.scale = code(given.scale);
    arrival.agent = given.agent.id;
    arrival.candidates = given.candidates.data();
    arrival.weights = given.weights.data();
    arrival.weights_back = given.weights_back.data();
    arrival.min_length = given.min_length;
    arrival.relevance = given.relevance;
    return arrival;
}

inline Outcome from_c(const requite_outcome &it) noexcept {
    return {static_cast<OutcomeKind>(it.kind), {static_cast<Side>(it.side), it.agent}, it.chosen};
}

inline void resize(Offer &offer, std::size_t size) {
    offer.shown.resize(size);
    offer.probabilities.resize(size);
    offer.rewards.resize(size);
    offer.weights_back.resize(size);
}

/// Has `serve(arrival, offer, error)` fill `offer`, which a failure leaves as it was.
template <class Serve>
void fill(Offer &offer, const Arrival &given, Serve serve) {
    constexpr std::size_t usual_room = 32;
    const requite_arrival arrival = to_c(given);
    const std::size_t old_size = offer.shown.size();
    auto out = sized<requite_offer>();
    try {
        call_with_room(std::max(offer.shown.capacity(), usual_room), [&](auto room, auto *error) {
            resize(offer, out.capacity = room);
            out.shown = offer.shown.data();
            out.probabilities = offer.probabilities.data();
            out.rewards = offer.rewards.data();
            out.weights_back = offer.weights_back.data();
            return serve(&arrival, &out, error);
        });
    } catch (...) {
        resize(offer, old_size);
        throw;
    }
    resize(offer, out.count);
    offer.ticket = out.ticket;
    offer.expected_matches = out.expected_matches;
    offer.empty_reason = static_cast<EmptyReason>(out.empty_reason);
}

}  // namespace detail
}  // namespace requite
