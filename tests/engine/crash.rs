//! Kills a process that logs events, again and again, and finds all that it acknowledged.
//!
//! The test runs its own binary as that process. Nothing here waits on a clock.

#![cfg(unix)]

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use requite::{Agent, Arrival, Config, Engine, ErrorKind, Limit, Offer, Options, OutcomeKind};

use crate::draws::Draws;
use crate::model::{Caller, ongoing_config};

/// Tells the child its round. It works in its current folder.
const ROUND: &str = "REQUITE_CRASH_ROUND";
const SIGKILL: i32 = 9;

/// The engine that the files hold, and how many bytes of the log are whole records.
fn recover(folder: &Path, round: u16) -> (Engine, u64) {
    let mut options = Options::default();
    (options.keep_events, options.ticket_series) = (true, round);
    let engine = Engine::restore(&fs::read(folder.join("snapshot")).unwrap(), &options).unwrap();
    let (log, mut whole) = (fs::read(folder.join("log")).unwrap(), 0);
    loop {
        match engine.apply_event(&log[whole..]) {
            Ok(applied) => whole += applied.length,
            Err(error) if error.kind() == ErrorKind::Truncated => break,
            Err(error) => panic!("{error}"),
        }
    }
    // Replayed events come out of the feed again, and the log has them already.
    engine.take_events(&mut Vec::new()).unwrap();
    (engine, whole as u64)
}

/// One write, so that a kill cannot cut the line.
fn tell_parent(line: String) {
    io::stderr().write_all((line + "\n").as_bytes()).unwrap();
}

fn await_kill() -> ! {
    tell_parent("stalled".into());
    // It returns only if the parent has died.
    let _ = io::stdin().read(&mut [0]);
    std::process::exit(1)
}

/// Serves a new customer, or now and then a supplier. Nobody is reopened, so tickets last.
fn serve(engine: &Engine, draws: &mut Draws, offer: &mut Offer) -> bool {
    let next = engine.totals().unwrap().sequence;
    let suppliers: Vec<u64> = (0..8).map(|_| next / 8 + draws.below(12) as u64).collect();
    let agent = if draws.one_in(5) { Agent::supplier(next / 8) } else { Agent::customer(next) };
    let (weights, back) = (draws.weights(8), draws.weights(8));
    match engine.offer(&Arrival::new(agent).candidates(&suppliers, &weights, &back), offer) {
        Ok(()) => !offer.shown().is_empty(),
        Err(error) if error.kind() == ErrorKind::AgentDone => false,
        Err(error) => panic!("{error}"),
    }
}

/// A backend that logs each `step` before it acknowledges it with the step's numbers. In some rounds
/// it stalls in the middle of a record or of a checkpoint, so that kills are sure to land there too.
fn backend(round: u16, mut step: impl FnMut(&Engine) -> Vec<u64>) -> ! {
    let (engine, whole) = recover(Path::new("."), round);
    let mut log = File::options().append(true).open("log").unwrap();
    log.set_len(whole).unwrap();
    let draws = &mut Draws::new(!u64::from(round));
    let mut bytes_to_stall = if round % 3 == 1 { draws.below(6000) } else { usize::MAX };
    loop {
        let numbers: Vec<_> = step(&engine).iter().map(u64::to_string).collect();
        let mut events = Vec::new();
        engine.take_events(&mut events).unwrap();
        for piece in events.chunks(1 + draws.below(50)) {
            log.write_all(piece).unwrap();
            bytes_to_stall =
                bytes_to_stall.checked_sub(piece.len()).unwrap_or_else(|| await_kill());
        }
        tell_parent(numbers.join(" "));
        if draws.one_in(40) {
            let mut file = File::create("snapshot.new").unwrap();
            io::copy(&mut engine.snapshot_reader().unwrap(), &mut file).unwrap();
            fs::rename("snapshot.new", "snapshot").unwrap();
            if round % 6 == 2 {
                await_kill();
            }
            log.set_len(0).unwrap();
        }
    }
}

/// The files of one test's backend.
struct Disk {
    test: &'static str,
    folder: PathBuf,
    torn_logs: usize,
}

impl Disk {
    fn new(test: &'static str, engine: &Engine) -> Self {
        let name = format!("{test}-{}", std::process::id());
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("snapshot"), engine.snapshot().unwrap()).unwrap();
        fs::write(folder.join("log"), []).unwrap();
        Self { test, folder, torn_logs: 0 }
    }

    /// Runs the backend until it stalls or has acknowledged some steps. Returns all that it did
    /// acknowledge, and the engine that its files then hold.
    fn run_and_kill(&mut self, round: u16) -> (Vec<Vec<u64>>, Engine) {
        let stalls = round % 3 == 1 || round % 6 == 2;
        let most = if stalls { usize::MAX } else { Draws::new(round.into()).below(60) };
        let mut child = Command::new(std::env::current_exe().unwrap())
            .args(["--exact", &format!("crash::{}", self.test), "--nocapture"])
            .env(ROUND, round.to_string())
            .current_dir(&self.folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        let mut told: Vec<_> =
            lines.by_ref().take(most).take_while(|line| line != "stalled").collect();
        child.kill().unwrap();
        told.extend(lines.filter(|line| line != "stalled"));
        assert_eq!(child.wait().unwrap().signal(), Some(SIGKILL), "{told:#?}");

        let (engine, whole) = recover(&self.folder, round);
        self.torn_logs += usize::from(whole < fs::metadata(self.folder.join("log")).unwrap().len());
        let parse = |line: &String| line.split(' ').map(|word| word.parse().expect(line)).collect();
        (told.iter().map(parse).collect(), engine)
    }

    fn finish(self) {
        assert!(self.torn_logs > 0, "no kill landed in the middle of a record");
        fs::remove_dir_all(self.folder).unwrap();
    }
}

fn round_of_child() -> Option<u16> {
    std::env::var(ROUND).ok().map(|round| round.parse().unwrap())
}

fn sequence(engine: &Engine) -> u64 {
    engine.totals().unwrap().sequence
}

#[test]
fn a_killed_process_loses_no_acknowledged_choice() {
    if let Some(round) = round_of_child() {
        let (draws, mut offer) = (&mut Draws::new(round.into()), Offer::default());
        backend(round, |engine| {
            while !serve(engine, draws, &mut offer) {}
            let outcome = engine.choose(offer.ticket(), draws.one_of(offer.shown())).unwrap();
            vec![offer.ticket().into(), outcome.chosen, outcome.kind as u64]
        });
    }
    let mut config = Config::default();
    config.customers.limit = Limit::at_most(3).unwrap();
    let test = "a_killed_process_loses_no_acknowledged_choice";
    let (mut disk, mut acknowledged) =
        (Disk::new(test, &Engine::new(&config).unwrap()), Vec::new());
    for round in 0..60 {
        let (told, engine) = disk.run_and_kill(round);
        acknowledged.extend(told);

        // A choice that the engine has gives its outcome again and changes nothing.
        let before = sequence(&engine);
        for choice in &acknowledged {
            assert_eq!(engine.choose(choice[0].into(), choice[1]).unwrap().kind as u64, choice[2]);
        }
        assert_eq!(sequence(&engine), before, "round {round} lost a choice");
    }
    assert!(acknowledged.iter().any(|choice| choice[2] == OutcomeKind::Matched as u64));
    disk.finish();
}

/// The backend makes random calls of every kind. An engine that is not killed makes the same, and
/// must reach the very state that is recovered.
#[test]
fn a_killed_process_loses_no_acknowledged_call_of_an_ongoing_market() {
    // It is two-way and learns, and only the suppliers pick each.
    let config = ongoing_config(2 | 8 | 16);
    let caller_at =
        |round: u16| Caller::new(round.into(), 5, config).at_time(20 * u64::from(round));
    if let Some(round) = round_of_child() {
        let mut caller = caller_at(round);
        backend(round, |engine| {
            caller.call(engine);
            vec![sequence(engine)]
        });
    }
    let test = "a_killed_process_loses_no_acknowledged_call_of_an_ongoing_market";
    let mut start = Engine::new(&config).unwrap();
    let (mut disk, mut compared) = (Disk::new(test, &start), 0);
    for round in 0..30 {
        let (told, recovered) = disk.run_and_kill(round);
        assert!(
            told.iter().all(|step| step[0] <= sequence(&recovered)),
            "round {round} lost a call"
        );
        let (mut caller, mut options) = (caller_at(round), Options::default());
        options.ticket_series = round;
        let alive = Engine::restore(&start.snapshot().unwrap(), &options).unwrap();
        while sequence(&alive) < sequence(&recovered) {
            caller.call(&alive);
        }
        // It is further only if the kill came among the events of one sweep of expiry.
        if sequence(&alive) == sequence(&recovered) {
            assert!(alive.snapshot().unwrap() == recovered.snapshot().unwrap(), "round {round}");
            compared += 1;
        }
        start = recovered;
    }
    assert!(compared >= 15 && start.totals().unwrap().matches > 0);
    disk.finish();
}
