//! The subsets of one nest that can be part of a best assortment.

use crate::choice::fixed_point::MARGIN;

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub position: usize,
    pub logit: f64,
    pub reward: f64,
}

/// The candidates of one nest, highest reward first.
pub(super) struct Group {
    pub dissimilarity: f64,
    pub members: Vec<Member>,
}

/// How to rebuild a subset of a group: the first `most`, or the top `most` by
/// `weight·(reward − slope)`.
#[derive(Clone, Copy, Default)]
pub(super) struct Rule {
    most: usize,
    slope: Option<f64>,
}

/// A subset of a group.
#[derive(Clone, Copy)]
pub(super) struct Corner {
    pub rule: Rule,
    pub count: usize,
    /// The logarithm of its attraction.
    logit: f64,
    /// The mean reward, by weight.
    pub mean: f64,
    pub attraction: f64,
}

impl Default for Corner {
    /// The empty subset.
    fn default() -> Self {
        Self {
            rule: Rule::default(),
            count: 0,
            logit: f64::NEG_INFINITY,
            mean: 0.0,
            attraction: 0.0,
        }
    }
}

impl Corner {
    fn finished(self, rule: Rule) -> Corner {
        Corner { rule, attraction: self.logit.exp(), ..self }
    }

    fn score(&self, bar: f64) -> f64 {
        self.attraction * (self.mean - bar)
    }
}

impl Group {
    pub fn top(&self, Rule { most, slope }: Rule) -> Vec<Member> {
        let Some(slope) = slope else { return self.members[..most].to_vec() };
        let score =
            |member: &Member| member.logit + self.dissimilarity * (member.reward - slope).ln();
        let above = self.members.iter().take_while(|member| member.reward > slope);
        let mut scored: Vec<_> = above.map(|member| (score(member), *member)).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        scored.into_iter().take(most).map(|(_, member)| member).collect()
    }

    fn with(&self, corner: Corner, member: &Member) -> Corner {
        let mut parts = [(corner.logit, corner.mean), (member.logit, member.reward)];
        if member.logit < corner.logit {
            parts.reverse();
        }
        let [(light, light_mean), (heavy, heavy_mean)] = parts;
        let ratio = ((light - heavy) / self.dissimilarity).exp();
        Corner {
            count: corner.count + 1,
            logit: heavy + self.dissimilarity * ratio.ln_1p(),
            mean: (heavy_mean + ratio * light_mean) / (1.0 + ratio),
            ..corner
        }
    }

    /// With no limit, the corners are the highest reward, the two highest, and so on.
    pub fn corners_by_reward(&self) -> Vec<Corner> {
        let grow = |corner: &mut Corner, member| {
            *corner = self.with(*corner, member);
            Some(corner.finished(Rule { most: corner.count, slope: None }))
        };
        self.members.iter().scan(Corner::default(), grow).collect()
    }

    /// The corners among subsets of at most `most`. Between two known corners there is another
    /// exactly if it is the farthest point beyond their chord.
    pub fn corners(&self, most: usize) -> Vec<Corner> {
        if most == 0 {
            return Vec::new();
        }
        let farthest = |slope| {
            let rule = Rule { most, slope: Some(slope) };
            let sums = self
                .top(rule)
                .iter()
                .fold(Corner::default(), |sums, member| self.with(sums, member));
            sums.finished(rule)
        };
        let mut corners = vec![farthest(0.0)];
        let mut chords = vec![(Corner::default(), corners[0])];
        while let Some((light, heavy)) = chords.pop() {
            // The heavy one's weight is the light one's times 1 + growth.
            let growth = ((heavy.logit - light.logit) / self.dissimilarity).exp_m1();
            let slope = heavy.mean + (heavy.mean - light.mean) / growth;
            let between = farthest(slope * (1.0 + MARGIN));
            if light.logit < between.logit && between.logit < heavy.logit {
                corners.push(between);
                chords.extend([(light, between), (between, heavy)]);
            }
        }
        corners
    }
}

pub(super) fn best_corner(corners: &[Corner], bar: f64) -> Corner {
    let better =
        |best: Corner, next: &Corner| if next.score(bar) > best.score(bar) { *next } else { best };
    corners.iter().fold(Corner::default(), better)
}

/// One corner of each group, with the highest sum of scores within `room` entries in all.
/// `corners[group][most]` are the group's corners of at most `most` entries.
pub(super) fn share_out(corners: &[Vec<Vec<Corner>>], room: usize, bar: f64) -> Vec<Corner> {
    let mut scores = vec![0.0; room + 1];
    let mut taken = Vec::new();
    for by_size in corners {
        let options: Vec<_> = by_size.iter().map(|corners| best_corner(corners, bar)).collect();
        let mut sizes = vec![0; room + 1];
        for used in (1..=room).rev() {
            for (size, option) in options.iter().enumerate().take(used + 1).skip(1) {
                let score = scores[used - size] + option.score(bar);
                if score > scores[used] {
                    (scores[used], sizes[used]) = (score, size);
                }
            }
        }
        taken.push((options, sizes));
    }
    let mut left = room;
    let mut parts = Vec::new();
    for (options, sizes) in taken.iter().rev() {
        parts.push(options[sizes[left]]);
        left -= sizes[left];
    }
    parts.reverse();
    parts
}
