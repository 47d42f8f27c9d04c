//! What a column's name says about its role.

use super::layout::plain;
use super::number::is_digits;

/// Those who choose and what they choose, also with "id" after it.
const AGENTS: [&str; 6] = ["item", "agent", "user", "customer", "supplier", "candidate"];

/// Other things that have ids.
const THINGS: [&str; 16] = [
    "alt",
    "alternative",
    "case",
    "ch",
    "job",
    "listing",
    "movie",
    "obs",
    "person",
    "product",
    "q",
    "query",
    "resp",
    "row",
    "session",
    "u",
];

/// What is shown in a list.
const ITEMS: [&str; 9] =
    ["item", "alt", "alternative", "candidate", "product", "listing", "job", "movie", "prop"];

/// Whether the column says who or which, whatever it holds.
pub fn is_id(name: &str) -> bool {
    // RecBole writes a column's type after its name, and token is that of ids.
    let is_token = name.ends_with(":token");
    let last_word = name.rsplit(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    is_token || AGENTS.contains(&&*plain(name)) || plain(last_word) == "id" || name.ends_with("Id")
}

/// Whether the column says who or which, if it holds whole numbers.
pub fn may_be_id(name: &str) -> bool {
    let lower = plain(name);
    let is_camel = name.strip_suffix("ID").is_some_and(|stem| stem.ends_with(char::is_lowercase));
    let is_joined = lower
        .strip_suffix("id")
        .is_some_and(|stem| AGENTS.contains(&stem) || THINGS.contains(&stem));
    let first_word = name.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    is_camel
        || is_joined
        || first_word.eq_ignore_ascii_case("id")
        || ["alt", "alternative", "idx", "key", "row", "rownum", "rownumber"].contains(&&*lower)
}

/// Whether pandas, R, Spark or Polars gives this name to a column of row numbers.
pub fn is_index(name: &str) -> bool {
    let numbered = |prefix| name.strip_prefix(prefix).is_some_and(is_digits);
    matches!(name, "" | "index" | "Index" | "rownames" | "row_nr" | "...1" | "_c0")
        || name.starts_with("Unnamed: ")
        || name.starts_with("__index_level_")
        || numbered("level_")
}

/// R's name for the row numbers of a file that it read, which is also a feature's.
pub fn may_be_index(name: &str) -> bool {
    name == "X" || name.strip_prefix("X.").is_some_and(is_digits)
}

/// Also for the label of a row.
pub fn is_total(name: &str) -> bool {
    name.starts_with(['t', 'T', 'g', 'G']) && matches!(&*plain(name), "total" | "grandtotal")
}

/// Such as `capacity`, `num_openings` and `supplier_seats`.
pub fn may_be_seats(name: &str) -> bool {
    let name = plain(name);
    ["seats", "capacity", "openings", "vacancies", "quota"].iter().any(|end| name.ends_with(end))
}

pub fn is_item(name: &str) -> bool {
    let name = plain(name.trim_end_matches(":token"));
    ITEMS.contains(&name.strip_suffix("id").unwrap_or(&name))
}

/// Whether these names hold one thing for several items, as `price_1` and `price_2` do, or
/// `price.bus`, `price.car`, `time.bus` and `time.car`.
pub fn are_wide(names: &[&str]) -> bool {
    fn split(name: &str) -> (&str, &str) {
        let numbered = || name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        name.rsplit_once(['_', '.']).unwrap_or_else(numbered)
    }
    let halves = names.iter().take(200).map(|name| split(name));
    let halves: Vec<_> = halves.filter(|(stem, end)| !stem.is_empty() && !end.is_empty()).collect();
    halves.iter().any(|&(stem, end)| {
        let mut others = halves.iter().filter(|other| other.0 == stem && other.1 != end);
        others.any(|&(_, other)| {
            let has_both = |&(second, its): &(&str, &str)| {
                second != stem && its == end && halves.contains(&(second, other))
            };
            is_digits(end) && is_digits(other) || halves.iter().any(has_both)
        })
    })
}
