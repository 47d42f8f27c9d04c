//! The shape of a version-1 market file.

use std::fmt;
use std::marker::PhantomData;

use indexmap::IndexMap;
use serde::Deserialize;
use serde::de::{self, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::Value;

use crate::output::quoted;

#[derive(Deserialize)]
pub struct Header {
    #[serde(default)]
    pub version: Value,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    #[serde(rename = "version")]
    _version: IgnoredAny,
    #[serde(rename = "note")]
    _note: Option<IgnoredAny>,
    pub customers: ByName<Entry>,
    pub suppliers: ByName<Entry>,
}

/// One agent. It has the keys of all models, as a tagged enum would lose the lines of its errors.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object that describes an agent")]
pub struct Entry {
    pub model: Option<Kind>,
    pub limit: Option<f64>,
    pub seats: Option<Value>,
    pub values: Option<ByName<f64>>,
    pub weights: Option<ByName<f64>>,
    pub logits: Option<ByName<f64>>,
    pub outside: Option<f64>,
    pub probabilities: Option<ByName<f64>>,
    pub acceptable: Option<Vec<Name>>,
    pub demands: Option<Vec<f64>>,
    pub segments: Option<Vec<Segment>>,
    pub nests: Option<Vec<Nest>>,
    pub starts: Option<ByName<f64>>,
    pub transitions: Option<ByName<ByName<f64>>>,
    #[serde(rename = "note")]
    _note: Option<IgnoredAny>,
}

impl Entry {
    /// The keys given that belong to a model.
    pub fn model_keys(&self) -> impl Iterator<Item = &'static str> {
        let keys = [
            ("weights", self.weights.is_some()),
            ("logits", self.logits.is_some()),
            ("outside", self.outside.is_some()),
            ("probabilities", self.probabilities.is_some()),
            ("acceptable", self.acceptable.is_some()),
            ("demands", self.demands.is_some()),
            ("segments", self.segments.is_some()),
            ("nests", self.nests.is_some()),
            ("starts", self.starts.is_some()),
            ("transitions", self.transitions.is_some()),
        ];
        keys.into_iter().filter_map(|(key, is_given)| is_given.then_some(key))
    }
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(try_from = "String")]
pub enum Kind {
    #[default]
    Mnl,
    Independent,
    CountBased,
    Mixture,
    NestedLogit,
    MarkovChain,
}

impl Kind {
    const ALL: [Kind; 6] = [
        Kind::Mnl,
        Kind::Independent,
        Kind::CountBased,
        Kind::Mixture,
        Kind::NestedLogit,
        Kind::MarkovChain,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Kind::Mnl => "mnl",
            Kind::Independent => "independent",
            Kind::CountBased => "count-based",
            Kind::Mixture => "mixture",
            Kind::NestedLogit => "nested-logit",
            Kind::MarkovChain => "markov-chain",
        }
    }

    pub fn keys(self) -> &'static [&'static str] {
        match self {
            Kind::Mnl => &["weights", "outside", "logits"],
            Kind::Independent => &["probabilities"],
            Kind::CountBased => &["acceptable", "demands"],
            Kind::Mixture => &["segments"],
            Kind::NestedLogit => &["nests", "outside"],
            Kind::MarkovChain => &["starts", "transitions"],
        }
    }
}

impl TryFrom<String> for Kind {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Self::ALL.into_iter().find(|kind| kind.name() == name).ok_or_else(|| {
            let names = Self::ALL.map(Kind::name).join(", ");
            format!("no model is named {}: use one of {names}", quoted(&name))
        })
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a share and weights")]
pub struct Segment {
    pub share: f64,
    pub weights: Option<ByName<f64>>,
    pub logits: Option<ByName<f64>>,
    pub outside: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with a dissimilarity and weights")]
pub struct Nest {
    pub dissimilarity: f64,
    pub weights: Option<ByName<f64>>,
    pub logits: Option<ByName<f64>>,
}

/// An object keyed by agents' names, in the file's order. JSON readers usually let the last of two
/// equal keys win, which would drop an agent without a word.
pub struct ByName<T>(pub IndexMap<Box<str>, T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for ByName<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ByNameVisitor(PhantomData))
    }
}

struct ByNameVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ByNameVisitor<T> {
    type Value = ByName<T>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("an object with agents' names as its keys")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<ByName<T>, A::Error> {
        let mut entries = IndexMap::new();
        while let Some(name) = map.next_key::<Box<str>>()? {
            if entries.contains_key(&name) {
                return Err(de::Error::custom(format!("{} is listed twice", quoted(&name))));
            }
            entries.insert(name, map.next_value()?);
        }
        Ok(ByName(entries))
    }
}

/// A name in a list. Programs write the id 7 as `"7"` in a key, but as `7` in a list.
#[derive(Deserialize)]
#[serde(try_from = "Value")]
pub struct Name(pub String);

impl TryFrom<Value> for Name {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        match value {
            Value::String(name) => Ok(Self(name)),
            Value::Number(id) if !id.is_f64() => Ok(Self(id.to_string())),
            _ => Err("expected an agent's name: a string or a whole number"),
        }
    }
}
