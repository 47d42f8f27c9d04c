//! Both sides take their turns on the engine.

use std::collections::BTreeSet;

use requite::analysis::{Scenario, Simulator};
use requite::market::{Generator, Tastes};
use requite::policy::Policy;
use requite::{Agent, ErrorKind, Result, Side};

#[test]
fn the_engine_matches_exactly_those_who_chose_each_other() -> Result<()> {
    let market = Generator::new(14, 9, Tastes::Paper).generate(3)?;
    for policy in [Policy::ByScore, Policy::StaticGreedy, Policy::Greedy, Policy::TwoWay] {
        let simulator = Simulator::new(&market, policy, &Scenario::default())?;
        let (mut served, mut choices) = (BTreeSet::new(), BTreeSet::new());
        let totals = simulator.run_with_choices(0, |agent, shown| {
            assert!(served.insert(agent), "{policy}: {agent} had two turns");
            let choice = shown.first().copied().filter(|_| agent.id % 4 != 0);
            choices.extend(choice.map(|id| (agent, Agent::new(agent.side.other(), id))));
            choice
        })?;
        let mutual = choices.iter().filter(|&&(a, b)| choices.contains(&(b, a))).count() / 2;
        assert!(mutual > 0, "{policy}");
        assert_eq!(totals.matches, mutual as u64, "{policy}");
        assert_eq!((totals.requests, totals.open_offers), (0, 0), "{policy}");
    }
    Ok(())
}

#[test]
fn nobody_answers_before_every_choice_in_flight_is_back() -> Result<()> {
    let market = Generator::new(12, 4, Tastes::Paper).generate(1)?;
    let mut scenario = Scenario::default();
    scenario.in_flight = 1.0;
    let (mut made, mut seen) = (BTreeSet::new(), BTreeSet::new());
    Simulator::new(&market, Policy::Greedy, &scenario)?.run_with_choices(0, |agent, shown| {
        if agent.side == Side::Supplier {
            seen.extend(shown.iter().map(|&id| (Agent::customer(id), agent.id)));
            return None;
        }
        made.insert((agent, shown[0]));
        Some(shown[0])
    })?;
    assert_eq!((made.len(), &seen), (12, &made));
    Ok(())
}

#[test]
fn a_choice_needs_a_turn_and_an_entry_that_was_shown() -> Result<()> {
    let market = Generator::new(3, 3, Tastes::Paper).generate(1)?;
    for (policy, kind) in [
        (Policy::Greedy, ErrorKind::NotShown),
        (Policy::ByScore, ErrorKind::NotShown),
        (Policy::FullyStatic, ErrorKind::Unsupported),
    ] {
        let simulator = Simulator::new(&market, policy, &Scenario::default())?;
        assert_eq!(simulator.run_with_choices(0, |_, _| Some(7)).unwrap_err().kind(), kind);
    }
    Ok(())
}
