// What an engine tells of its state.
#pragma once

#include "agent.hpp"

namespace requite {

enum class AgentState : requite_agent_state {
    waiting = REQUITE_STATE_WAITING,
    offered = REQUITE_STATE_OFFERED,
    done = REQUITE_STATE_DONE,
    gone = REQUITE_STATE_GONE,
};

/// What the engine knows of one agent. The fields are those of requite_agent_info.
struct AgentInfo {
    /// Whether she is stored. One who is not reads as waiting, with her side's defaults.
    bool known;
    AgentState state;
    std::uint32_t limit;
    float outside;
    float forecast;
    double load;
    std::size_t backlog_length;
    std::size_t shown_in;
    /// Her open offer, or 0.
    std::uint64_t ticket;
    /// On whom her request waits.
    std::optional<std::uint64_t> requested;
    /// Whom she has matched.
    std::optional<std::uint64_t> matched;
    std::uint64_t active_at;
};

/// An entry of a backlog: who made it, the requested agent's weight for her, and when.
struct Request {
    std::uint64_t id;
    float weight;
    std::uint64_t made_at;
};

enum class ReleaseReason : requite_release_reason {
    turned_down = REQUITE_RELEASED_TURNED_DOWN,
    removed = REQUITE_RELEASED_REMOVED,
    expired = REQUITE_RELEASED_EXPIRED,
};

/// A request that will never be accepted. Its maker is done until she is reopened.
struct Released {
    Agent agent;
    std::uint64_t chosen;
    ReleaseReason reason;
};

/// What to expire: whatever is from before these times. 0 expires nothing.
struct Expiry {
    std::uint64_t offers_before = 0;
    std::uint64_t requests_before = 0;
    std::uint64_t agents_before = 0;
};

using Expired = requite_expired;
using Totals = requite_totals;
using AppliedEvent = requite_applied_event;

namespace detail {

inline AgentInfo from_c(const requite_agent_info &it) noexcept {
    const auto partner_if = [&](std::uint32_t bit) {
        return it.flags & bit ? std::optional(it.partner) : std::nullopt;
    };
    AgentInfo info{};
    info.known = (it.flags & REQUITE_IS_KNOWN) != 0;
    info.state = static_cast<AgentState>(it.state);
    info.limit = it.limit;
    info.outside = it.outside;
    info.forecast = it.forecast;
    info.load = it.load;
    info.backlog_length = it.backlog_length;
    info.shown_in = it.shown_in;
    info.ticket = it.ticket;
    info.requested = partner_if(REQUITE_HAS_REQUESTED);
    info.matched = partner_if(REQUITE_HAS_MATCHED);
    info.active_at = it.active_at;
    return info;
}

}  // namespace detail
}  // namespace requite
