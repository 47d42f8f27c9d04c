//! Reading market files, as people save them and with mistakes in them.

mod common;

use common::{HEADER, assert_refused, json, words};

const ROWS: &str = "zoë,7,1.5,2\n7,7,0.5,1\n7,\"a, b\",3,0.25\n";

#[test]
fn ordinary_variations_read_like_the_clean_file() {
    let compare = |text: &str| json(&words("compare - --runs 20 --order file"), text);
    let clean = format!("{HEADER}\n{ROWS}");
    let expected = compare(&clean);
    assert_eq!([&expected["customers"], &expected["suppliers"], &expected["pairs"]], [2, 2, 3]);
    for variant in [
        format!("\u{feff}{clean}"),
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace('\n', ",\n\n , ,,\n"),
        clean.trim_end().to_owned(),
        format!("{clean}zoë,7,1.50,2e0\n"),
        format!(
            " Customer ,SUPPLIER,Customer Weight,supplier-weight\n{}",
            ROWS.replace("7,7,", " 7 ,7\t, ")
        ),
        "supplier_weight,note,supplier,customer,customer_weight\n\
         2,x,7,zoë,1.5\n1,,7,7,.5\n0.25,y,\"a, b\",7,+3\n"
            .to_owned(),
    ] {
        assert_eq!(compare(&variant), expected, "{variant:?}");
    }
}

#[test]
fn a_bad_row_is_named_by_line_and_column_whatever_the_line_ends() {
    for (row, message) in [
        ("x,y,high,1", "line 6, column 3 (customer_weight): \"high\" is not a number"),
        ("x,y,1,-2", "line 6, column 4 (supplier_weight): the value is -2: a weight must be"),
        ("x,y,NaN,1", "line 6, column 3 (customer_weight): the value is NaN"),
        ("x,y,inf,1", "line 6, column 3 (customer_weight): the value is inf"),
        ("x, ,1,1", "line 6, column 2 (supplier): the value is missing"),
        ("x,y,1", "line 6, column 4 (supplier_weight): the value is missing"),
        ("x,y,1,5,2,5", "line 6: 6 values, but the header has 4"),
        ("x,\"y,1,1\nz,y,1,1", "line 6, column 3 (customer_weight): the value is missing"),
        ("x,y,\u{1b}[2J,1", "\"\\u{1b}[2J\" is not a number"),
        (
            "7,7,0.5,9",
            "line 6: customer \"7\" and supplier \"7\" already have different weights on line 3",
        ),
    ] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = format!("\u{feff}{HEADER}\n{ROWS}\n{row}\n").replace('\n', line_end);
            assert_refused(&["compare", "-"], text, message);
        }
    }
}

#[test]
fn a_file_that_is_not_a_market_is_refused_with_the_cause() {
    let refused = |text: &[u8], message| assert_refused(&["compare", "-"], text, message);
    refused(b"\n", "standard input is empty");
    refused(HEADER.as_bytes(), "has a header but no pairs");
    refused(
        b"guest,host\n",
        "line 1: no column is named customer; the header has \"guest\", \"host\"",
    );
    refused(format!("{HEADER},Supplier\n").as_bytes(), "columns 2 and 5 are both named supplier");
    refused(&[HEADER.as_bytes(), b"\nzo\xeb,7,1,1\n"].concat(), "line 2: the text is not UTF-8");
    assert_refused(&["compare", "absent.csv"], "", "cannot read absent.csv");
}

#[cfg(unix)]
#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let path = format!("{}/sparse.csv", env!("CARGO_TARGET_TMPDIR"));
    std::fs::File::create(&path).unwrap().set_len((8 << 30) + 1).unwrap();
    assert_refused(&["compare", &path], "", "past the limit of 8 GiB");
    std::fs::remove_file(path).unwrap();
}
