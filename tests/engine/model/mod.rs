//! Long random sequences of every call, good and bad, against a plain reference model.
//!
//! `REQUITE_SEEDS=N` runs N times as many markets.

mod calls;
mod feed;
mod large;
mod optimum;
mod reference;
mod rules;
mod threads;

use std::collections::BTreeSet;

use calls::{Call, Caller, Flaw, Visit, keeping_all};
use reference::{Answer, Change, Model};
use requite::{CpuPath, Engine, ErrorKind, Offer, Options};

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("REQUITE_SEEDS").map_or(1, |times| times.parse().unwrap())
}

/// Names the failing step, should there be a panic while it lives.
struct Context<'a>(u64, usize, &'a dyn std::fmt::Debug);

impl Drop for Context<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("seed {}, step {}: {:?}", self.0, self.1, self.2);
        }
    }
}

struct Trial {
    caller: Caller,
    model: Model,
    engine: Engine,
    /// Get the same calls, one on each CPU path, and are now and then restored from a snapshot.
    twins: Vec<Engine>,
    /// Gets only the events.
    follower: Engine,
    snapshot: Vec<u8>,
    /// The cases that came up, so that the test cannot quietly stop reaching one.
    seen: BTreeSet<String>,
}

fn options(path: Option<CpuPath>, seed: u64) -> Options {
    let mut options = keeping_all();
    (options.cpu_path, options.ticket_series) = (path, [0, 7, u16::MAX][seed as usize % 3]);
    options
}

impl Trial {
    fn run(seed: u64, population: usize, steps: usize) -> BTreeSet<String> {
        let config = calls::config(seed);
        let on = |path| Engine::with_options(&config, &options(path, seed)).unwrap();
        let mut trial = Trial {
            caller: Caller::new(seed, population, config.first),
            model: Model::new(config),
            engine: on(None),
            twins: CpuPath::available().map(Some).map(on).collect(),
            follower: on(None),
            snapshot: on(None).snapshot().unwrap(),
            seen: BTreeSet::new(),
        };
        for step in 0..steps {
            let (call, flaw) = trial.caller.next();
            let _context = Context(seed, step, &(config, &call));
            trial.step(&call, flaw);
            rules::check_state(&trial.engine, &trial.model, population);
            if trial.caller.draws.one_in(25) {
                let twin = step % trial.twins.len();
                let options = options(Some(trial.twins[twin].cpu_path()), seed);
                trial.twins[twin] = Engine::restore(&trial.snapshot, &options).unwrap();
                rules::check_state(&trial.twins[twin], &trial.model, population);
            }
        }
        trial.seen
    }

    fn step(&mut self, call: &Call, flaw: Flaw) {
        let (mut offer, sequence) = (Offer::default(), self.model.sequence);
        let answer = call.make(&self.engine, &mut offer);
        let event_bytes = self.engine.totals().unwrap().event_bytes;
        let log = feed::take(&self.engine);
        assert_eq!(log.len(), event_bytes);

        let expected = match (call, flaw) {
            (Call::Serve(visit), _) => self.serve(visit, flaw, &answer, &offer, &log),
            (_, Some((kind, _))) => Err(kind),
            (Call::Change(change), None) => self.model.apply(change),
            (Call::Expire(expiry), None) => self.model.expire(expiry),
            (Call::Reserve(_), None) => Ok(Answer::Nothing),
        };
        assert_eq!(answer.clone().map_err(|error| error.kind()), expected);
        self.seen.extend(match expected {
            Ok(Answer::Outcome(kind, ..)) if sequence == self.model.sequence => {
                Some(format!("{kind:?} again"))
            }
            Ok(Answer::Outcome(kind, ..)) => Some(format!("{kind:?}")),
            Ok(_) => None,
            Err(kind) => Some(format!("{kind:?}")),
        });

        let before = std::mem::replace(&mut self.snapshot, self.engine.snapshot().unwrap());
        assert_eq!(before == self.snapshot, sequence == self.model.sequence);
        assert_eq!(self.engine.totals().unwrap().snapshot_bytes, self.snapshot.len());
        for twin in &self.twins {
            let mut same = Offer::default();
            assert_eq!((&call.make(twin, &mut same), &same), (&answer, &offer));
            assert!(twin.snapshot().unwrap() == self.snapshot, "{} differs", twin.cpu_path());
            assert!(feed::take(twin) == log, "a twin's events differ, or their order does");
        }
        self.follow(&log);
    }

    /// The follower has not had this offer's event yet, so it stands for the state before it.
    fn serve(
        &mut self,
        visit: &Visit,
        flaw: Flaw,
        answer: &requite::Result<Answer>,
        offer: &Offer,
        log: &[u8],
    ) -> Result<Answer, ErrorKind> {
        let mut preview = Offer::default();
        let previewed = self.follower.preview(&visit.arrival(), &mut preview);
        assert_eq!(previewed.as_ref().err(), answer.as_ref().err());
        assert_eq!(u64::from(preview.ticket()), 0);
        assert_eq!(
            (
                preview.shown(),
                preview.probabilities(),
                preview.rewards(),
                preview.expected_matches()
            ),
            (offer.shown(), offer.probabilities(), offer.rewards(), offer.expected_matches()),
        );
        assert_eq!(preview.empty_reason(), offer.empty_reason());

        let fault = previewed.err().map(|error| (error.kind(), error.position()));
        if !self.model.person(visit.agent).is_open() && (flaw.is_none() || fault != flaw) {
            return Err(ErrorKind::AgentDone);
        }
        assert_eq!(fault, flaw);
        flaw.map_or(Ok(()), |(kind, _)| Err(kind))?;

        let Change::Offer(.., entries) = feed::change(log) else { panic!("no offer was recorded") };
        let rigour = optimum::check(&self.follower, &self.model, visit, offer, &entries);
        self.seen.insert(format!("{rigour:?}"));
        self.seen.extend(offer.empty_reason().map(|reason| format!("{reason:?}")));
        let requests = entries.iter().filter(|entry| entry.weight_back.is_none()).count();
        for (what, count) in [("requests", requests), ("candidates", entries.len() - requests)] {
            let passed = [16, 64].into_iter().filter(|&length| count > length);
            self.seen.extend(passed.map(|length| format!("over {length} {what}")));
        }
        self.seen.extend((0 < requests && requests < entries.len()).then(|| "mixed".into()));
        self.caller.remember(offer);
        self.model.apply(&Change::Offer(visit.agent, offer.ticket(), entries))
    }

    fn follow(&mut self, log: &[u8]) {
        for record in feed::records(log) {
            self.seen.insert(format!("event {}", record[5]));
            assert!(self.follower.apply_event(record).unwrap().fresh);
            if self.caller.draws.one_in(3) {
                assert!(!self.follower.apply_event(record).unwrap().fresh);
            }
        }
        assert!(self.follower.snapshot().unwrap() == self.snapshot, "the follower differs");
        assert_eq!(feed::take(&self.follower), log);
        let mut released = Vec::new();
        self.follower.take_released(&mut released).unwrap();
        assert_eq!(rules::check_released(&self.engine, &mut self.model), released);
        self.seen.extend(released.iter().map(|request| format!("{:?}", request.reason)));
    }
}

fn assert_reached(seen: impl Iterator<Item = String>, cases: &str) {
    let seen: BTreeSet<_> = seen.collect();
    let missed: Vec<_> = cases.split(", ").filter(|&case| !seen.contains(case)).collect();
    assert!(missed.is_empty(), "these never came up: {missed:?}");
}

#[test]
fn small_markets_follow_the_model() {
    let run = |seed| Trial::run(seed, [2, 4, 9][seed as usize / 8 % 3], 1500);
    assert_reached(
        seeds(48).flat_map(run),
        "Requested, Matched, Gone, Requested again, Matched again, Gone again, InvalidArgument, \
         InvalidWeight, UnknownTicket, TicketUsed, NotShown, AgentDone, TooLarge, NoCandidates, \
         NoRequests, ZeroWeights, AllTaken, TurnedDown, Removed, Expired, Exact, OneOpenOffer, \
         Bounded, mixed, event 7, event 10, event 11, event 12",
    );
}

#[test]
fn long_lists_follow_the_model() {
    assert_reached(
        seeds(12).flat_map(|seed| Trial::run(seed, 130, 500)),
        "over 16 candidates, over 64 candidates, over 16 requests, over 64 requests, mixed",
    );
}
