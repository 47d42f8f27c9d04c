//! How far the best policy is ahead of the strongest baseline.

use requite::policy::Policy;

use super::entry::{Entry, Mean};

/// A lead of fewer standard errors than this may be chance.
const CLEAR_LEAD: f64 = 2.0;

/// Two policies, by what the policies go for: their matches, or else their value.
pub struct Lead<'a> {
    pub best: &'a Entry,
    pub base: &'a Entry,
    /// "matches" or "value".
    pub measure: &'static str,
    means: [Mean; 2],
}

pub fn is_baseline(policy: Policy) -> bool {
    matches!(policy, Policy::ByScore | Policy::Reciprocal | Policy::Tu | Policy::Damped)
}

impl<'a> Lead<'a> {
    /// The best of the other policies over the best of the baselines, if there are both.
    pub fn over_baseline(entries: &'a [Entry], by_value: bool) -> Option<Self> {
        let (baselines, others) = entries.iter().partition(|entry| is_baseline(entry.policy));
        Self::between(others, baselines, by_value)
    }

    /// The best of the later policies over the first, if there are several.
    pub fn over_first(entries: &'a [Entry], by_value: bool) -> Option<Self> {
        Self::between(entries[1..].iter().collect(), vec![&entries[0]], by_value)
    }

    fn between(ahead: Vec<&'a Entry>, behind: Vec<&'a Entry>, by_value: bool) -> Option<Self> {
        let aim = |entry: &Entry| entry.value.filter(|_| by_value).unwrap_or(entry.matches);
        let [best, base] = [ahead, behind]
            .map(|group| group.into_iter().max_by(|a, b| aim(a).mean.total_cmp(&aim(b).mean)));
        let (best, base) = best.zip(base)?;
        let measure = if by_value { "value" } else { "matches" };
        Some(Self { best, base, measure, means: [aim(best), aim(base)] })
    }

    /// The lead as a share of what the base gets, unless that is nothing.
    pub fn share(&self) -> Option<Mean> {
        let [best, base] = self.means;
        let ratio = best.mean / base.mean;
        let std_error = (best.std_error.powi(2) + (ratio * base.std_error).powi(2)).sqrt();
        (base.mean > 0.0).then_some(Mean { mean: ratio - 1.0, std_error: std_error / base.mean })
    }

    pub fn is_clear(&self) -> bool {
        let [best, base] = self.means;
        best.mean - base.mean
            > CLEAR_LEAD * (best.std_error.powi(2) + base.std_error.powi(2)).sqrt()
    }
}
