//! How requests and list lengths spread over the agents, in all runs of a policy together.

use std::ops::RangeInclusive;

use requite::Side;
use requite::analysis::Run;

/// It holds whole numbers, so the order in which threads add their runs does not matter.
#[derive(Default)]
pub struct Spread {
    runs: u64,
    /// Whether in some run the usual side did not go first.
    pub has_other_order: bool,
    /// Of the agents who answer.
    pub requests: Tally,
    /// Of the agents who ask.
    pub list_lengths: Tally,
    /// The requests to each agent of the side that usually answers, by id.
    requests_by_id: Vec<u64>,
}

/// How often each count was seen.
#[derive(Default)]
pub struct Tally(Vec<u64>);

impl Spread {
    /// Where both sides may ask, `usual_first` counts as the one that does.
    pub fn add(&mut self, run: &Run, usual_first: Side) {
        let first = run.first.unwrap_or(usual_first);
        self.runs += 1;
        self.has_other_order |= run.first != Some(usual_first);
        self.requests.add(run.requests(first.other()));
        self.list_lengths.add(run.list_lengths(first));
        let by_id = run.requests(usual_first.other());
        self.requests_by_id.resize(by_id.len(), 0);
        for (sum, &count) in self.requests_by_id.iter_mut().zip(by_id) {
            *sum += u64::from(count);
        }
    }

    pub fn mean_requests(&self, id: usize) -> f64 {
        self.requests_by_id[id] as f64 / self.runs as f64
    }

    /// The ids of the agents who get the most requests, the busiest first.
    pub fn busiest(&self, count: usize) -> Vec<usize> {
        let mut ids: Vec<usize> = (0..self.requests_by_id.len()).collect();
        ids.sort_by_key(|&id| std::cmp::Reverse(self.requests_by_id[id]));
        ids.truncate(count);
        ids
    }
}

impl Tally {
    fn add(&mut self, counts: &[u32]) {
        for count in counts.iter().map(|&count| count as usize) {
            self.0.resize(self.0.len().max(count + 1), 0);
            self.0[count] += 1;
        }
    }

    pub fn largest(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn mean(&self) -> f64 {
        self.sum(|count| count) / self.sum(|_| 1).max(1.0)
    }

    /// The share of agents whose count is in `range`.
    pub fn share_of_agents(&self, range: &RangeInclusive<usize>) -> f64 {
        self.sum(|count| usize::from(range.contains(&count))) / self.sum(|_| 1).max(1.0)
    }

    /// The share of the total that those agents have.
    pub fn share_of_total(&self, range: &RangeInclusive<usize>) -> f64 {
        let theirs = self.sum(|count| if range.contains(&count) { count } else { 0 });
        theirs / self.sum(|count| count).max(1.0)
    }

    fn sum(&self, term: impl Fn(usize) -> usize) -> f64 {
        self.0.iter().enumerate().map(|(count, &agents)| term(count) as f64 * agents as f64).sum()
    }
}
