//! The nested logit.
//!
//! An assortment beats the value R exactly when `Σ attraction·(mean reward − R)` over its nests
//! exceeds `outside·R`. Each nest's term is quasi-convex in the nest's `(Σ weight, Σ weight·reward)`,
//! so it is highest at a corner of the upper hull of those points. The oracle lists the corners
//! once, and then raises R as the logit's does, sharing out the limit by dynamic programming.

use super::{Mnl, weight};
use crate::choice::fixed_point::{MARGIN, highest, raise};
use crate::choice::{ChoiceModel, Quality, Selection, checks};
use crate::{Error, Limit, Result};

/// A group of agents who are closer substitutes for each other than for the rest.
#[derive(Clone, Debug, PartialEq)]
pub struct Nest {
    dissimilarity: f64,
    members: Mnl,
}

impl Nest {
    /// A nest from ids with their weights. At a dissimilarity of 1 they are as unlike as any two
    /// agents; towards 0, showing more of them draws no more choices to the nest.
    ///
    /// # Errors
    /// The dissimilarity must be above 0 and at most 1; the weights as for [`Mnl::new`].
    pub fn new(dissimilarity: f64, weights: impl IntoIterator<Item = (u64, f64)>) -> Result<Self> {
        if !(dissimilarity > 0.0 && dissimilarity <= 1.0) {
            return Err(Error::invalid(format!(
                "the dissimilarity is {dissimilarity}: it must be above 0 and at most 1"
            )));
        }
        Ok(Self { dissimilarity, members: Mnl::new(weights, 0.0)? })
    }
}

/// The nested logit. A nest's *attraction* is `(Σ weight)^dissimilarity` over those shown of it.
/// She picks a nest with the chance `attraction / (outside + Σ attraction)`, and within it by weight.
///
/// Both oracles are exact and polynomial, with or without a limit.
#[derive(Clone, Debug, PartialEq)]
pub struct NestedLogit {
    ids: Vec<u64>,
    /// The nest and the weight of each id.
    places: Vec<(usize, f64)>,
    dissimilarities: Vec<f64>,
    outside: f64,
}

impl NestedLogit {
    /// A model from nests, and the weight of picking nobody.
    ///
    /// # Errors
    /// Nobody may be in two nests, and the outside weight must be finite and at least 0.
    pub fn new(nests: impl IntoIterator<Item = Nest>, outside: f64) -> Result<Self> {
        let (mut members, mut dissimilarities) = (Vec::new(), Vec::new());
        for (index, nest) in nests.into_iter().enumerate() {
            let logit = nest.members.logit();
            members.extend(logit.ids.iter().zip(logit.weights).map(|(&id, &w)| (id, (index, w))));
            dissimilarities.push(nest.dissimilarity);
        }
        members.sort_unstable_by_key(|&(id, _)| id);
        let (ids, places): (Vec<_>, _) = members.into_iter().unzip();
        checks::distinct(&ids)?;
        Ok(Self { ids, places, dissimilarities, outside: weight("the outside weight", outside)? })
    }

    /// Those of `ids` whom she might pick, nest by nest.
    fn groups(&self, ids: &[u64], reward: impl Fn(usize) -> f64) -> Vec<Group> {
        let member = |(position, id)| {
            let (nest, weight) = self.places[self.ids.binary_search(id).ok()?];
            let reward = reward(position);
            (weight > 0.0 && reward > 0.0).then_some((nest, Member { position, weight, reward }))
        };
        let mut members: Vec<_> = ids.iter().enumerate().filter_map(member).collect();
        members.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.reward.total_cmp(&a.1.reward)));
        let group = |run: &[(usize, Member)]| Group {
            dissimilarity: self.dissimilarities[run[0].0],
            members: run.iter().map(|&(_, member)| member).collect(),
        };
        members.chunk_by(|a, b| a.0 == b.0).map(group).collect()
    }

    /// Raises the value until it stops. `best_at` gives each nest's part of the best try at a value.
    fn raise(&self, best_at: impl Fn(f64) -> Vec<Corner>) -> (Vec<Corner>, f64) {
        raise(0.0, |bar| {
            let parts = best_at(bar);
            let total = self.outside + parts.iter().map(|part| part.attraction).sum::<f64>();
            let shown = parts.iter().filter(|part| part.count > 0);
            let next = shown.map(|part| part.attraction / total * part.mean).sum();
            (parts, next)
        })
    }
}

impl ChoiceModel for NestedLogit {
    fn probabilities(&self, shown: &[u64], probabilities: &mut [f64]) -> Result<()> {
        checks::fill(shown, probabilities, |_| 0.0)?;
        let mut total = self.outside;
        for group in self.groups(shown, |_| 1.0) {
            let weight: f64 = group.members.iter().map(|member| member.weight).sum();
            let attraction = weight.powf(group.dissimilarity);
            total += attraction;
            for member in &group.members {
                probabilities[member.position] = attraction * (member.weight / weight);
            }
        }
        probabilities
            .iter_mut()
            .filter(|chance| **chance > 0.0)
            .for_each(|chance| *chance /= total);
        Ok(())
    }

    fn best_assortment(&self, ids: &[u64], rewards: &[f64], limit: Limit) -> Result<Selection> {
        checks::problem(ids, rewards)?;
        let groups = self.groups(ids, |position| rewards[position]);
        let free: Vec<_> = groups.iter().map(Group::corners_by_reward).collect();
        let (mut parts, mut value) =
            self.raise(|bar| free.iter().map(|corners| best_corner(corners, bar)).collect());
        let count = parts.iter().map(|part| part.count).sum();
        let room = limit.cap(count);
        if room < count {
            let within = |group: &Group| {
                (0..=room.min(group.members.len())).map(|most| group.corners(most)).collect()
            };
            let corners: Vec<Vec<_>> = groups.iter().map(within).collect();
            (parts, value) = self.raise(|bar| share_out(&corners, room, bar));
        }
        let members = groups.iter().zip(parts).flat_map(|(group, part)| group.top(part.rule));
        Ok(Selection::new(members.map(|at| ids[at.position]).collect(), value, Quality::Exact))
    }

    fn acceptable(&self) -> Option<&[u64]> {
        Some(&self.ids)
    }
}

#[derive(Clone, Copy)]
struct Member {
    position: usize,
    weight: f64,
    reward: f64,
}

/// The candidates of one nest, highest reward first.
struct Group {
    dissimilarity: f64,
    members: Vec<Member>,
}

/// How to rebuild a subset of a group: the first `most`, or the top `most` by
/// `weight·(reward − slope)`.
#[derive(Clone, Copy, Default)]
struct Rule {
    most: usize,
    slope: Option<f64>,
}

/// A subset of a group. The default is the empty one.
#[derive(Clone, Copy, Default)]
struct Corner {
    rule: Rule,
    count: usize,
    weight: f64,
    /// The mean reward, by weight.
    mean: f64,
    attraction: f64,
}

impl Corner {
    fn score(&self, bar: f64) -> f64 {
        self.attraction * (self.mean - bar)
    }
}

impl Group {
    fn top(&self, Rule { most, slope }: Rule) -> Vec<Member> {
        let Some(slope) = slope else { return self.members[..most].to_vec() };
        let scores = self.members.iter().map(|member| member.weight * (member.reward - slope));
        let top = highest(scores, Limit::from_count(most as u32));
        top.iter().map(|&(at, _)| self.members[at]).collect()
    }

    fn with(corner: Corner, member: &Member) -> Corner {
        let weight = corner.weight + member.weight;
        let mean =
            corner.mean * (corner.weight / weight) + member.reward * (member.weight / weight);
        Corner { count: corner.count + 1, weight, mean, ..corner }
    }

    fn finished(&self, corner: Corner, rule: Rule) -> Corner {
        Corner { rule, attraction: corner.weight.powf(self.dissimilarity), ..corner }
    }

    /// With no limit, the corners are the highest reward, the two highest, and so on.
    fn corners_by_reward(&self) -> Vec<Corner> {
        let grow = |corner: &mut Corner, member| {
            *corner = Self::with(*corner, member);
            Some(self.finished(*corner, Rule { most: corner.count, slope: None }))
        };
        self.members.iter().scan(Corner::default(), grow).collect()
    }

    /// The corners among subsets of at most `most`. Between two known corners there is another
    /// exactly if it is the farthest point beyond their chord.
    fn corners(&self, most: usize) -> Vec<Corner> {
        if most == 0 {
            return Vec::new();
        }
        let farthest = |slope| {
            let rule = Rule { most, slope: Some(slope) };
            let sums = self.top(rule).iter().fold(Corner::default(), Self::with);
            self.finished(sums, rule)
        };
        let mut corners = vec![farthest(0.0)];
        let mut chords = vec![(Corner::default(), corners[0])];
        while let Some((light, heavy)) = chords.pop() {
            let rise = heavy.mean * heavy.weight - light.mean * light.weight;
            let between = farthest(rise / (heavy.weight - light.weight) * (1.0 + MARGIN));
            if light.weight < between.weight && between.weight < heavy.weight {
                corners.push(between);
                chords.extend([(light, between), (between, heavy)]);
            }
        }
        corners
    }
}

fn best_corner(corners: &[Corner], bar: f64) -> Corner {
    let better =
        |best: Corner, next: &Corner| if next.score(bar) > best.score(bar) { *next } else { best };
    corners.iter().fold(Corner::default(), better)
}

/// One corner of each group, with the highest sum of scores within `room` entries in all.
/// `corners[group][most]` are the group's corners of at most `most` entries.
fn share_out(corners: &[Vec<Vec<Corner>>], room: usize, bar: f64) -> Vec<Corner> {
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
