//! The words of a scenario's calls and results.

use std::fmt::Debug;
use std::str::{FromStr, SplitWhitespace};

use requite::{Agent, Limit, Outcome, Picks, Scale, Seats, Side};

/// A list of fields, from values of any types.
#[macro_export]
macro_rules! fields {
    ($($value:expr),* $(,)?) => { vec![$($crate::fields::Field::from($value)),*] };
}

/// One word of a result.
#[derive(Clone)]
pub enum Field {
    Word(String),
    Real(f64),
}

impl Field {
    pub fn meets(&self, expected: &str) -> bool {
        match self {
            Field::Word(word) => word == expected,
            Field::Real(got) => expected
                .parse()
                .is_ok_and(|due: f64| (got - due).abs() <= 1e-5 * due.abs().max(1.0)),
        }
    }

    pub fn exact(&self) -> String {
        match self {
            Field::Word(word) => word.clone(),
            Field::Real(real) => format!("{:016x}", real.to_bits()),
        }
    }

    pub fn readable(&self) -> String {
        match self {
            Field::Word(word) => word.clone(),
            Field::Real(real) => format!("{:?}", (real * 1e6).round() / 1e6),
        }
    }
}

macro_rules! convert {
    ($($($kind:ty),+ => $make:expr;)+) => {
        $($(impl From<$kind> for Field {
            fn from(value: $kind) -> Self {
                let make: fn($kind) -> Field = $make;
                make(value)
            }
        })+)+
    };
}

convert! {
    &str, u32, u64, usize => |value| Field::Word(value.to_string());
    f64 => Field::Real;
    f32 => |real| Field::Real(real.into());
    bool => |flag| u32::from(flag).into();
    Side => |side| (side as u32).into();
    Limit => |limit| limit.get().unwrap_or(0).into();
    Seats => |seats| seats.get().unwrap_or(u32::MAX).into();
    Option<Side> => |side| side.map_or(2, |side| side as u32).into();
    Option<u64>, Option<usize> => |number| number.map_or("-".into(), Field::from);
}

/// The words of a call. One that is missing or malformed is the file's fault, and panics.
pub struct Arguments<'a>(pub SplitWhitespace<'a>);

impl<'a> Arguments<'a> {
    pub fn word(&mut self) -> &'a str {
        self.0.next().expect("one more argument")
    }

    pub fn optional<T: FromStr<Err: Debug>>(&mut self) -> Option<T> {
        Some(self.word()).filter(|&word| word != "-").map(|word| word.parse().unwrap())
    }

    pub fn number<T: FromStr<Err: Debug>>(&mut self) -> T {
        self.word().parse().unwrap()
    }

    pub fn list<T: FromStr<Err: Debug>>(&mut self) -> Vec<T> {
        let items = self.word().split(',').filter(|&item| item != "-");
        items.map(|item| item.parse().unwrap()).collect()
    }

    pub fn flag(&mut self) -> bool {
        self.number::<u32>() == 1
    }

    pub fn first(&mut self) -> Option<Side> {
        Side::BOTH.get(self.number::<usize>()).copied()
    }

    pub fn side(&mut self) -> Side {
        self.first().expect("a side")
    }

    pub fn agent(&mut self) -> Agent {
        Agent::new(self.side(), self.number())
    }

    pub fn limit(&mut self) -> Limit {
        limit(self.number())
    }

    pub fn seats(&mut self) -> Seats {
        Seats::new(self.number())
    }

    pub fn picks(&mut self) -> Picks {
        [Picks::One, Picks::Each][self.number::<usize>()]
    }

    pub fn scale(&mut self) -> Scale {
        [Scale::Weights, Scale::Logits, Scale::Probabilities, Scale::Scores][self.number::<usize>()]
    }
}

pub fn outcome(outcome: Outcome) -> Vec<Field> {
    fields![outcome.kind as u32, outcome.agent.side, outcome.agent.id, outcome.chosen]
}

pub fn limit(count: u32) -> Limit {
    Limit::at_most(count).unwrap_or(Limit::NONE)
}
