//! Choice models: their probabilities, their oracles against enumeration, and their refusals.

use requite::choice::{
    ChoiceModel, CountBased, Independent, MAX_MARKOV_STATES, MarkovChain, Mixture, Mnl, Nest,
    NestedLogit, Quality,
};
use requite::{Limit, MAX_WEIGHT, Result};

use crate::draws::Draws;
use crate::random_models::{
    KINDS, Kind, chances, enumerated, limit, model, probabilities, value, weights,
};

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    let close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9);
    assert!(close && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

/// Holds both oracles to enumeration, and gives their qualities.
fn check_oracles(draws: &mut Draws, kind: Kind, count: usize, limit: Limit) -> [Quality; 2] {
    let model = model(draws, kind, count);
    // Out of order, and with one id that the model does not know.
    let ids: Vec<u64> = (0..=count as u64).rev().collect();
    let ties = draws.one_in(4);
    let mut reward = |_| if ties { draws.below(3) as f64 } else { f64::from(draws.uniform()) };
    let rewards: Vec<f64> = ids.iter().map(&mut reward).collect();
    let listed: Vec<f64> = ids.iter().map(|&id| rewards[id as usize]).collect();
    let best = model.best_assortment(&ids, &listed, limit).unwrap();
    let limited = model.limited_demand(&ids, limit).unwrap();
    [(best, rewards), (limited, vec![1.0; ids.len()])].map(|(found, rewards)| {
        let optimum = enumerated(&*model, &ids[1..], &rewards, limit);
        let context = || format!("{found:?} against {optimum}: {limit:?} {rewards:?} {model:?}");
        assert!(limit.get().is_none_or(|most| found.shown.len() <= most as usize));
        let actual = value(&*model, &found.shown, &rewards);
        assert!((found.value - actual).abs() <= 1e-9 * optimum, "{}", context());
        assert!(actual >= (found.quality.share() - 1e-9) * optimum, "{}", context());
        found.quality
    })
}

#[test]
fn every_oracle_is_exact_on_small_cases() {
    let mut draws = Draws::new(1);
    for kind in KINDS {
        for _ in 0..if kind == Kind::Nested { 3000 } else { 400 } {
            let (count, limit) = (draws.below(9), limit(&mut draws, 5));
            assert_eq!(check_oracles(&mut draws, kind, count, limit), [Quality::Exact; 2]);
        }
    }
}

#[test]
fn past_enumeration_each_oracle_keeps_its_promise() {
    let mut draws = Draws::new(2);
    for kind in KINDS {
        let mut approximate = 0;
        for round in 0..16 {
            let limit = if round < 4 { Limit::NONE } else { Limit::at_most(6).unwrap() };
            let [best, limited] = check_oracles(&mut draws, kind, 14, limit);
            approximate += usize::from(best.min(limited) != Quality::Exact);
            match kind {
                Kind::Mixture => assert!(best.share() >= 1.0 / 3.0 && limited.share() >= 0.632),
                Kind::Markov if round >= 4 => {
                    assert!(best.share() > 0.0 && limited.share() >= 0.632)
                }
                Kind::Own => assert!(matches!(best, Quality::Exact | Quality::Unproven)),
                _ => assert_eq!([best, limited], [Quality::Exact; 2]),
            }
        }
        assert_eq!(approximate > 0, matches!(kind, Kind::Mixture | Kind::Markov | Kind::Own));
    }
}

#[test]
fn probabilities_follow_each_models_definition() -> Result<()> {
    let mnl = Mnl::new([(1, 1.0), (2, 2.0), (3, 5.0)], 1.0)?;
    assert_close(&probabilities(&mnl, &[2, 9, 1]), &[0.5, 0.0, 0.25]);
    let independent = Independent::new([(1, 0.2), (2, 0.3), (3, 0.5)])?;
    assert_close(&probabilities(&independent, &[2, 9, 1]), &[0.3, 0.0, 0.2]);
    let count = CountBased::new([1, 2, 3], &[0.5, 0.6])?;
    assert_close(&probabilities(&count, &[2, 9]), &[0.5, 0.0]);
    assert_close(&probabilities(&count, &[1, 2, 3]), &[0.2; 3]);
    let mixture = Mixture::new([(0.8, mnl), (0.2, Mnl::new([(1, 3.0)], 0.0)?)])?;
    assert_close(&probabilities(&mixture, &[2, 9, 1]), &[0.4, 0.0, 0.4]);
    let nests = [Nest::new(0.5, [(1, 1.0), (2, 3.0)])?, Nest::new(1.0, [(3, 5.0)])?];
    let nested = NestedLogit::new(nests, 3.0)?;
    assert_close(&probabilities(&nested, &[3, 2, 9, 1]), &[0.5, 0.15, 0.0, 0.05]);
    // 3 and 4 only lead to each other, so whoever comes to them picks nobody.
    let moves = [(1, 2, 0.5), (1, 3, 0.25), (3, 4, 1.0), (4, 3, 1.0)];
    let chain = MarkovChain::new([(1, 0.8), (2, 0.1)], moves)?;
    assert_close(&probabilities(&chain, &[2, 9]), &[0.5, 0.0]);
    assert_close(&probabilities(&chain, &[4]), &[0.2]);
    Ok(())
}

#[test]
fn a_markov_chain_agrees_with_walking_it() {
    let mut draws = Draws::new(3);
    for _ in 0..200 {
        let starts = chances(&mut draws, 6);
        let mut moves = Vec::new();
        for from in 0..6 {
            moves.extend(chances(&mut draws, 6).iter().map(|&(to, p)| (from, to, 0.8 * p)));
        }
        let shown: Vec<u64> = (0..6).filter(|_| draws.one_in(3)).collect();
        let mut at: Vec<f64> = starts.iter().map(|entry| entry.1).collect();
        for _ in 0..150 {
            let mut next = vec![0.0; 6];
            shown.iter().for_each(|&id| next[id as usize] = at[id as usize]);
            for &(from, to, chance) in moves.iter().filter(|entry| !shown.contains(&entry.0)) {
                next[to as usize] += at[from as usize] * chance;
            }
            at = next;
        }
        let expected: Vec<f64> = shown.iter().map(|&id| at[id as usize]).collect();
        assert_close(&probabilities(&MarkovChain::new(starts, moves).unwrap(), &shown), &expected);
    }
}

#[test]
fn the_papers_mixture_has_a_limited_demand_that_is_not_submodular() -> Result<()> {
    let first = Mnl::new([(1, 1.0), (2, 1.0), (4, MAX_WEIGHT.into())], 1.0)?;
    let mixture = Mixture::new([(0.5, first), (0.5, Mnl::new([(3, 1.0)], 1.0)?)])?;
    let demand = |among| mixture.limited_demand(among, Limit::at_most(2).unwrap()).unwrap().value;
    let demands = [&[1, 2][..], &[1, 2, 4], &[1, 2, 3], &[1, 2, 3, 4]].map(demand);
    assert_close(&demands, &[1.0 / 3.0, 0.5, 0.5, 0.75]);
    assert!(demands[3] - demands[2] > demands[1] - demands[0] + 0.08);
    Ok(())
}

#[test]
fn the_logits_limited_demand_is_monotone_and_submodular() {
    let mut draws = Draws::new(4);
    for _ in 0..200 {
        let mnl = Mnl::new(weights(&mut draws, 6), draws.one_of(&[0.0, 1.0, 4.0])).unwrap();
        let limit = limit(&mut draws, 4);
        let demand = |set: usize| {
            let among: Vec<u64> = (0..6).filter(|id| set >> id & 1 == 1).collect();
            mnl.limited_demand(&among, limit).unwrap().value
        };
        let demands: Vec<f64> = (0..64).map(demand).collect();
        for (set, new, other) in (0..64 * 36).map(|n| (n / 36, 1 << (n % 6), 1 << (n / 6 % 6))) {
            let gain = |set: usize| demands[set | new] - demands[set];
            assert!(gain(set) >= -1e-12 && gain(set | other) <= gain(set) + 1e-12);
        }
    }
}

#[test]
fn a_bad_model_is_refused_when_it_is_built() {
    #[track_caller]
    fn refused<T: std::fmt::Debug>(result: Result<T>, cause: &str) {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
    let mnl = || Mnl::new([(1, 1.0)], 1.0).unwrap();
    refused(Mnl::new([(1, f64::INFINITY)], 1.0), "a weight is inf");
    refused(Mnl::from_logits([(1, f64::INFINITY)], 1.0), "a logit is inf");
    refused(Nest::from_logits(0.5, [(1, f64::NAN)]), "a logit is NaN");
    refused(Mnl::new([(1, 1.0)], -1.0), "the outside weight is -1");
    refused(Mnl::new([(1, 1.0), (1, 1.0)], 1.0), "the id 1 is listed twice");
    refused(Independent::new([(1, 0.75), (2, 0.5)]), "add up to 1.25");
    refused(Independent::new([(1, f64::NAN)]), "a probability is NaN");
    refused(CountBased::new([1], &[]), "at least one demand");
    refused(CountBased::new([1], &[0.2, 0.5]), "for 2 shown is 0.5: it must be concave");
    refused(CountBased::new([1], &[0.5, 0.4]), "it must never fall");
    refused(Mixture::new([(0.5, mnl())]), "add up to 0.5, not to 1");
    refused(Mixture::new([(-1.0, mnl()), (2.0, mnl())]), "share is -1");
    refused(Nest::new(1.5, []), "the dissimilarity is 1.5");
    refused(Nest::new(0.0, []), "the dissimilarity is 0");
    refused(NestedLogit::new(vec![Nest::new(1.0, [(1, 1.0)]).unwrap(); 2], 1.0), "listed twice");
    refused(MarkovChain::new([(1, 1.0)], [(1, 2, 0.75), (1, 3, 0.5)]), "add up to 1.25");
    refused(MarkovChain::new([(1, 1.0)], [(1, 2, 0.1), (1, 2, 0.1)]), "given twice");
    refused(
        MarkovChain::new((0..=MAX_MARKOV_STATES as u64).map(|id| (id, 0.0)), []),
        "past the limit",
    );
    for kind in KINDS {
        let model = model(&mut Draws::new(5), kind, 3);
        refused(model.probabilities(&[0, 1], &mut [0.0]), "2 ids but 1 probabilities");
        refused(model.demand(&[1, 0, 1]), "listed twice");
        refused(model.best_assortment(&[0, 1], &[1.0], Limit::NONE), "2 ids but 1 rewards");
        refused(model.best_assortment(&[0], &[f64::NAN], Limit::NONE), "rewards[0] is NaN");
    }
}
