//! One side of a stored engine: its defaults, its agents, and what was learned of it.

use anyhow::Result;
use requite::{Agent, AgentState, Engine, Picks, Side};
use serde_json::{Value, json};

/// Below this keenness an agent gets few requests.
const RELUCTANT: f32 = 0.25;

const STATES: [AgentState; 5] = [
    AgentState::Waiting,
    AgentState::Offered,
    AgentState::Done,
    AgentState::Full,
    AgentState::Gone,
];

/// Both sides have the same keys. One that does not apply is null.
pub fn summary(engine: &Engine, side: Side) -> Result<Value> {
    let (config, defaults) = (engine.config(), engine.defaults(side)?);
    let ids = engine.agents(side, 0, usize::MAX)?;
    let (mut states, mut asked, mut reluctant) = ([0; STATES.len()], 0, 0);
    let (mut longest, mut busiest) = (0, None);
    for &id in &ids {
        let info = engine.agent(Agent::new(side, id))?;
        for (count, state) in states.iter_mut().zip(STATES) {
            *count += u64::from(info.state == state);
        }
        asked += u64::from(info.backlog_length > 0);
        reluctant += u64::from(info.keenness < RELUCTANT);
        if info.backlog_length > longest {
            (longest, busiest) = (info.backlog_length, Some(id));
        }
    }
    let [waiting, offered, done, full, gone] = states;
    let learned = config.learn.then(|| engine.learned(side)).transpose()?;
    let or = |count: Option<u32>, word: &str| count.map_or(json!(word), |count| json!(count));
    Ok(json!({
        "default_limit": or(defaults.limit.get(), "none"),
        "default_outside_weight": defaults.outside,
        "default_seats": or(defaults.seats.get(), "unlimited"),
        "picks": if defaults.picks == Picks::Each { "each" } else { "one" },
        "attention": Some(engine.attention(side)?).filter(|places| !places.is_empty()),
        "stored": ids.len(),
        "waiting": waiting,
        "offered": offered,
        "done": (!config.ongoing).then_some(done),
        "full": config.ongoing.then_some(full),
        "gone": gone,
        "with_a_backlog": asked,
        "longest_backlog": longest,
        "id_with_longest_backlog": busiest,
        "learned_slope": learned.map(|learned| learned.slope),
        "learned_intercept": learned.map(|learned| learned.intercept),
        "learned_from_choices": learned.map(|learned| learned.choices.round() as u64),
        "keenness_below_a_quarter": config.learn.then_some(reluctant),
    }))
}
