//! Why one candidate was or was not shown.

/// What decided whether someone is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// She is in the best list.
    Shown = 1,
    /// She is shown because she is pinned.
    Pinned = 2,
    /// She is neither a candidate nor in the backlog, or the served side only answers requests.
    NotACandidate = 3,
    /// She is excluded.
    Excluded = 4,
    /// She was on an earlier page.
    OnEarlierPage = 5,
    /// She is done, full or gone.
    Closed = 6,
    /// The served agent has a waiting request to her, or holds a seat with her.
    AlreadyAsked = 7,
    /// The served agent's weight for her is 0.
    ZeroWeight = 8,
    /// A request to her would add nothing.
    NoReward = 9,
    /// She would draw picks away from entries that are worth more, and so lower the list's worth.
    LowersTheList = 10,
    /// The list has as many of her group as it may, and they add more.
    GroupFull = 11,
    /// The list is at its limit, and the others add more.
    Outranked = 12,
}

/// One candidate, as an offer sees her.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Explanation {
    /// Why she is or is not shown.
    pub verdict: Verdict,
    /// Her place in the list, from 0, if she is shown.
    pub place: Option<usize>,
    /// The served agent's weight for her, after any scale and learning.
    pub weight: f32,
    /// Her weight for the served agent, or −1 if she is from the backlog.
    pub weight_back: f32,
    /// The load that she counts as having: her backlog, her forecast, and what the call added.
    pub load: f64,
    /// The expected matches that picking her would add, whatever her value and the relevance.
    pub reward: f32,
    /// The chance that she is picked; 0 if she is not shown.
    pub probability: f32,
}
