//! How tools write that a value is missing.

/// Blank, or a null marker. Letter case counts, as Nan and Na are names.
pub fn is_missing(cell: &str) -> bool {
    matches!(
        cell,
        "" | "NULL"
            | "null"
            | "Null"
            | "(null)"
            | "<null>"
            | "\\N"
            | "NA"
            | "<NA>"
            | "N/A"
            | "n/a"
            | "#N/A"
            | "None"
            | "nan"
            | "NaN"
            | "NaT"
            | "__HIVE_DEFAULT_PARTITION__"
    )
}

/// Where a number belongs, also the dot of SAS and Stata, and C's other spellings of NaN.
pub fn is_missing_number(cell: &str) -> bool {
    is_missing(cell) || matches!(cell, "." | "NAN" | "-nan")
}
