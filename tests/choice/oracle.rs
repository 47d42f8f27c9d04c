//! The oracle on every CPU path, held to enumeration and to the textbook iteration.

use std::io::Write;

use requite::{AssortmentProblem, CpuPath, ErrorKind, Limit, Oracle};
use serde_json::Value;

use crate::draws::Draws;

#[derive(Debug)]
struct Problem {
    weights: Vec<f32>,
    rewards: Vec<f32>,
    outside: f32,
    limit: Limit,
    min_length: u32,
}

impl Problem {
    fn draw(draws: &mut Draws, count: usize, limits: &[u32]) -> Self {
        let kind = draws.below(4);
        let reward = |_| match kind {
            _ if draws.one_in(8) => 0.0,
            0 => draws.one_of(&[0.25, 0.5, 1.0]),
            1 => draws.magnitude(6.0),
            _ => draws.uniform(),
        };
        Self {
            rewards: (0..count).map(reward).collect(),
            weights: draws.weights(count),
            outside: draws.one_of(&[0.0, 1e-12, 0.125, 1.0, 1.0, 1.0, 50.0, 1e12]),
            limit: Limit::at_most(draws.one_of(limits)).unwrap(),
            min_length: if draws.one_in(3) { draws.one_of(limits) } else { 0 },
        }
    }

    fn value(&self, set: impl Iterator<Item = usize>) -> f64 {
        let (mut earned, mut total) = (0.0, f64::from(self.outside));
        for index in set {
            earned += f64::from(self.weights[index]) * f64::from(self.rewards[index]);
            total += f64::from(self.weights[index]);
        }
        if earned > 0.0 { earned / total } else { 0.0 }
    }

    fn showable(&self) -> Vec<usize> {
        (0..self.weights.len()).filter(|&index| self.weights[index] > 0.0).collect()
    }

    fn lengths(&self) -> std::ops::RangeInclusive<usize> {
        let most = self.showable().len().min(self.limit.get().unwrap_or(u32::MAX) as usize);
        most.min(self.min_length as usize)..=most
    }

    fn by_enumeration(&self) -> f64 {
        let (showable, lengths) = (self.showable(), self.lengths());
        let members = |set: u32| (0..showable.len()).filter(move |bit| set >> bit & 1 == 1);
        (0u32..1 << showable.len())
            .filter(|set| lengths.contains(&(set.count_ones() as usize)))
            .map(|set| self.value(members(set).map(|bit| showable[bit])))
            .fold(0.0, f64::max)
    }

    /// Sorts all scores on each pass, in doubles.
    fn by_textbook(&self) -> f64 {
        let (mut order, lengths, mut best) = (self.showable(), self.lengths(), 0.0);
        loop {
            let bar = best * (1.0 + 1e-9);
            let score = |index: usize| {
                f64::from(self.weights[index]) * (f64::from(self.rewards[index]) - bar)
            };
            order.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
            let positive = order.iter().filter(|&&index| score(index) > 0.0).count();
            let value = self
                .value(order[..positive.clamp(*lengths.start(), *lengths.end())].iter().copied());
            if value <= bar {
                return value.max(best);
            }
            best = value;
        }
    }

    /// Checks that every path gives one and the same allowed list, which is worth `optimum`.
    fn check(&self, oracles: &mut [Oracle], optimum: f64) {
        let problem = AssortmentProblem::new(&self.weights, &self.rewards)
            .outside(self.outside)
            .limit(self.limit)
            .min_length(self.min_length);
        let answers: Vec<_> =
            oracles.iter_mut().map(|oracle| oracle.solve(&problem).unwrap()).collect();
        assert!(answers.iter().all(|answer| *answer == answers[0]), "{answers:?} for {self:?}");

        let mut set: Vec<usize> =
            answers[0].positions.iter().map(|&position| position as usize).collect();
        assert!(
            set.is_sorted_by_key(|&index| -self.weights[index] * self.rewards[index]),
            "{self:?}"
        );
        for value in [answers[0].value, self.value(set.iter().copied())] {
            assert!(
                (value - optimum).abs() <= 1e-6 * optimum,
                "{value} and not {optimum} for {self:?}"
            );
        }
        set.sort_unstable();
        set.dedup();
        assert_eq!(set.len(), answers[0].positions.len());
        assert!(self.lengths().contains(&set.len()), "{set:?} for {self:?}");
        assert!(set.iter().all(|&index| self.weights[index] > 0.0));
    }
}

fn oracles() -> Vec<Oracle> {
    CpuPath::available().map(|path| Oracle::on_path(path).unwrap()).collect()
}

/// A path that is not detected would otherwise be left out of every test without a word.
#[test]
fn every_path_that_the_system_reports_is_tested() {
    let paths: Vec<_> = CpuPath::available().map(|path| path.to_string()).collect();
    // Past the test harness, which would swallow the line.
    writeln!(std::io::stderr(), "CPU paths under test: {}", paths.join(", ")).unwrap();
    let system = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let has = |flag| cfg!(target_arch = "x86_64") && system.split_whitespace().any(|f| f == flag);
    for (path, flag) in [("avx2", "avx2"), ("avx512", "avx512_vbmi2")] {
        assert!(!has(flag) || paths.iter().any(|name| name == path), "{path} is not in {paths:?}");
    }
    assert_eq!(paths[0], "portable");
}

#[test]
fn gives_every_reference_value() {
    let lines: Vec<_> = include_str!("../data/assortments.jsonl").lines().collect();
    assert_eq!(lines.len(), 70);
    for line in lines {
        let case: Value = serde_json::from_str(line).unwrap();
        let problem = Problem {
            weights: serde_json::from_value(case["weights"].clone()).unwrap(),
            rewards: serde_json::from_value(case["rewards"].clone()).unwrap(),
            outside: case["outside"].as_f64().unwrap() as f32,
            limit: case["limit"]
                .as_u64()
                .map_or(Limit::NONE, |most| Limit::at_most(most as u32).unwrap()),
            min_length: 0,
        };
        problem.check(&mut oracles(), case["value"].as_f64().unwrap());
    }
}

#[test]
fn small_problems_agree_with_enumeration() {
    let (mut draws, mut oracles) = (Draws::new(1), oracles());
    for _ in 0..20_000 {
        let count = draws.below(11);
        let problem = Problem::draw(&mut draws, count, &[1, 2, 3, 5, 12, u32::MAX]);
        problem.check(&mut oracles, problem.by_enumeration());
    }
}

#[test]
fn problems_wider_than_one_vector_agree_with_enumeration() {
    let (mut draws, mut oracles) = (Draws::new(2), oracles());
    for _ in 0..2_000 {
        let count = 17 + draws.below(24);
        let mut problem = Problem::draw(&mut draws, count, &[3]);
        problem.min_length = 0;
        let mut optimum = 0.0f64;
        for a in 0..count {
            optimum = optimum.max(problem.value([a].into_iter()));
            for b in 0..a {
                optimum = optimum.max(problem.value([a, b].into_iter()));
                optimum =
                    (0..b).map(|c| problem.value([a, b, c].into_iter())).fold(optimum, f64::max);
            }
        }
        problem.check(&mut oracles, optimum);
    }
}

#[test]
fn large_problems_agree_with_the_textbook() {
    let (mut draws, mut oracles) = (Draws::new(3), oracles());
    for _ in 0..3_000 {
        let most = draws.one_of(&[70, 300, 2000]);
        let count = draws.below(most);
        let problem = Problem::draw(&mut draws, count, &[1, 4, 10, 16, 17, 50, 500, u32::MAX]);
        problem.check(&mut oracles, problem.by_textbook());
    }
}

#[test]
fn sorted_problems_agree_with_the_textbook() {
    let (mut draws, mut oracles) = (Draws::new(4), oracles());
    for _ in 0..200 {
        let count = 256 + draws.below(2000);
        let mut problem = Problem::draw(&mut draws, count, &[1, 10, 50]);
        problem.weights.sort_by(f32::total_cmp);
        let optimum = problem.by_textbook();
        problem.check(&mut oracles, optimum);
        problem.weights.reverse();
        problem.rewards.reverse();
        problem.check(&mut oracles, optimum);
    }
}

#[test]
fn a_huge_weight_does_not_hide_a_better_entry() {
    for step in 0..200 {
        let rewards = vec![0.3 + step as f32 / 1000.0, 1.1];
        let limit = Limit::at_most(1).unwrap();
        let problem =
            Problem { weights: vec![1e12, 1.0], rewards, outside: 1.0, limit, min_length: 0 };
        problem.check(&mut oracles(), 0.55);
    }
}

#[test]
fn bad_numbers_are_refused_with_their_position() {
    for oracle in &mut oracles() {
        for bad in [f32::NAN, -f32::NAN, -1.0, -1e-40, f32::INFINITY] {
            for position in [0, 15, 16, 36] {
                let (good, mut spoilt) = ([1.0; 37], [1.0; 37]);
                spoilt[position] = bad;
                for (weights, rewards, name) in
                    [(&spoilt, &good, "weights"), (&good, &spoilt, "rewards")]
                {
                    let error =
                        oracle.solve(&AssortmentProblem::new(weights, rewards)).unwrap_err();
                    assert_eq!(
                        (error.kind(), error.position()),
                        (ErrorKind::InvalidWeight, Some(position))
                    );
                    assert!(
                        error.to_string().starts_with(&format!("{name}[{position}]")),
                        "{error}"
                    );
                }
            }
            let error = oracle.solve(&AssortmentProblem::new(&[], &[]).outside(bad)).unwrap_err();
            assert!(error.to_string().contains("outside weight"), "{error}");
        }
        let error = oracle.solve(&AssortmentProblem::new(&[1.0], &[])).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument);
        let odd_but_fine = AssortmentProblem::new(&[-0.0, 1e-40, f32::MAX], &[1.0, 1.0, 0.5]);
        assert_eq!(oracle.solve(&odd_but_fine).unwrap().positions, [2]);
    }
}
