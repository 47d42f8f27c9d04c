//! Kills a process that logs events, again and again, and finds every choice that it acknowledged.
//!
//! The test runs its own binary as that process. Nothing here waits on a clock.

#![cfg(unix)]

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Command, Stdio};

use requite::{Agent, Arrival, Config, Engine, ErrorKind, Limit, Offer, Options, OutcomeKind};

use crate::draws::Draws;

const TEST: &str = "crash::a_killed_process_loses_no_acknowledged_choice";
/// Tells the child its round. It works in its current folder.
const ROUND: &str = "REQUITE_CRASH_ROUND";
const ROUNDS: u16 = 60;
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

/// A backend that logs each choice before it acknowledges it. In some rounds it stalls in the
/// middle of a record or of a checkpoint, so that kills are sure to land there too.
fn backend(round: u16) -> ! {
    let (engine, whole) = recover(Path::new("."), round);
    let mut log = File::options().append(true).open("log").unwrap();
    log.set_len(whole).unwrap();
    let (draws, mut offer) = (&mut Draws::new(round.into()), Offer::default());
    let mut bytes_to_stall = if round % 3 == 1 { draws.below(6000) } else { usize::MAX };
    loop {
        if !serve(&engine, draws, &mut offer) {
            continue;
        }
        let outcome = engine.choose(offer.ticket(), draws.one_of(offer.shown())).unwrap();
        let mut events = Vec::new();
        engine.take_events(&mut events).unwrap();
        for piece in events.chunks(1 + draws.below(50)) {
            log.write_all(piece).unwrap();
            bytes_to_stall =
                bytes_to_stall.checked_sub(piece.len()).unwrap_or_else(|| await_kill());
        }
        tell_parent(format!("{} {} {}", offer.ticket(), outcome.chosen, outcome.kind as u64));
        if draws.one_in(40) {
            fs::write("snapshot.new", engine.snapshot().unwrap()).unwrap();
            fs::rename("snapshot.new", "snapshot").unwrap();
            if round % 6 == 2 {
                await_kill();
            }
            log.set_len(0).unwrap();
        }
    }
}

/// Runs the backend until it stalls or has acknowledged `most` choices. Returns all that it did.
fn run_and_kill(folder: &Path, round: u16, most: usize) -> Vec<[u64; 3]> {
    let mut child = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", TEST, "--nocapture"])
        .env(ROUND, round.to_string())
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let mut told: Vec<_> = lines.by_ref().take(most).take_while(|line| line != "stalled").collect();
    child.kill().unwrap();
    told.extend(lines.filter(|line| line != "stalled"));
    assert_eq!(child.wait().unwrap().signal(), Some(SIGKILL), "{told:#?}");
    let parse = |line: &String| {
        let numbers: Vec<u64> = line.split(' ').map(|word| word.parse().expect(line)).collect();
        numbers.try_into().unwrap()
    };
    told.iter().map(parse).collect()
}

#[test]
fn a_killed_process_loses_no_acknowledged_choice() {
    if let Ok(round) = std::env::var(ROUND) {
        backend(round.parse().unwrap());
    }
    let folder =
        &Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("crash-{}", std::process::id()));
    let mut config = Config::default();
    config.customers.limit = Limit::at_most(3).unwrap();
    fs::create_dir_all(folder).unwrap();
    fs::write(folder.join("snapshot"), Engine::new(&config).unwrap().snapshot().unwrap()).unwrap();
    fs::write(folder.join("log"), []).unwrap();

    let (mut draws, mut acknowledged, mut torn_logs) = (Draws::new(0), Vec::new(), 0);
    for round in 0..ROUNDS {
        let stalls = round % 3 == 1 || round % 6 == 2;
        let most = if stalls { usize::MAX } else { draws.below(60) };
        acknowledged.extend(run_and_kill(folder, round, most));
        let (engine, whole) = recover(folder, round);
        torn_logs += usize::from(whole < fs::metadata(folder.join("log")).unwrap().len());

        // A choice that the engine has gives its outcome again and changes nothing.
        let sequence = engine.totals().unwrap().sequence;
        for &[ticket, chosen, kind] in &acknowledged {
            assert_eq!(engine.choose(ticket.into(), chosen).unwrap().kind as u64, kind);
        }
        assert_eq!(engine.totals().unwrap().sequence, sequence, "round {round} lost a choice");
    }
    assert!(torn_logs > 0, "no kill landed in the middle of a record");
    assert!(acknowledged.iter().any(|&[.., kind]| kind == OutcomeKind::Matched as u64));
    fs::remove_dir_all(folder).unwrap();
}
