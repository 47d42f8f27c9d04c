//! The calls that take an arrival, with any mix of a page's fields.

use requite::{Agent, Arrival, Engine, Offer, Recording, Result, Ticket};

use crate::Input;

/// Half the time none.
fn optional<'a, T>(input: &mut Input<'a>, count: usize, item: fn(&mut Input<'a>) -> T) -> Vec<T> {
    if input.flag() { input.list(count, item) } else { Vec::new() }
}

/// A few ids, mostly of candidates.
fn some_of(ids: &[u64], input: &mut Input<'_>) -> Vec<u64> {
    let count = input.below(4);
    let one = |_| if ids.is_empty() || input.rarely() { input.number() } else { input.one_of(ids) };
    (0..count).map(one).collect()
}

pub fn serve(engine: &Engine, agent: Agent, latest: Ticket, input: &mut Input<'_>) -> Result<()> {
    let count = input.length();
    let ids = input.list(count, Input::number);
    let (weights, back) = (input.list(count, Input::float), input.list(count, Input::float));
    let values = optional(input, count, Input::float);
    let loads = optional(input, count, Input::float);
    let groups = optional(input, count, Input::number);
    let (pinned, excluded) = (some_of(&ids, input), some_of(&ids, input));
    let places = optional(input, pinned.len(), |input| input.number() as u32);
    let other = input.number().into();
    let after = input.one_of(&[Ticket::default(), Ticket::default(), latest, other]);
    let arrival = Arrival::new(agent)
        .candidates(&ids, &weights, &back)
        .scale(input.scale())
        .min_length(input.number() as u32)
        .relevance(input.float())
        .values(&values)
        .loads(&loads)
        .groups(&groups, input.limit())
        .pinned(&pinned)
        .pinned_places(&places)
        .excluded(&excluded)
        .after(after);

    let (mut offer, mut best) = (Offer::default(), Offer::default());
    match input.below(8) {
        0..4 => engine.offer(&arrival, &mut best)?,
        4 => engine.shadow(&arrival, &some_of(&ids, input), &mut offer, &mut best)?,
        5 => engine.evaluate(&arrival, &some_of(&ids, input), &mut offer)?,
        6 => {
            engine.preview(&arrival, &mut best)?;
            let candidate = input.number();
            let place = best.shown().iter().position(|&id| id == candidate);
            assert_eq!(engine.explain(&arrival, candidate).unwrap().place, place);
        }
        _ => {
            engine.preview(&arrival, &mut best)?;
            let (ticket, shown) = (input.number().into(), best.shown());
            let recording =
                Recording::new(agent, ticket, shown, best.weights_back(), best.probabilities());
            engine.record(&recording.after(after).logits(best.logits()))?;
        }
    }
    assert!(!best.shown().iter().any(|id| excluded.contains(id)), "{best:?}");
    for offer in [offer, best] {
        let mut chances = offer.probabilities().iter().chain(offer.rewards());
        assert!(chances.all(|chance| (0.0..=1.0001).contains(chance)), "{offer:?}");
        let picks = f64::from(offer.probabilities().iter().sum::<f32>());
        assert!((0.0..=picks * 1.0001 + 1e-4).contains(&offer.expected_matches()), "{offer:?}");
    }
    Ok(())
}
