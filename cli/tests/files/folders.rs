//! One table in several files.

use std::fs;
use std::path::Path;

use crate::common::{HEADER, assert_refused, json};

/// Makes a folder with just these files, and gives its path.
fn folder(name: &str, files: &[(&str, &str)]) -> String {
    let folder = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    let _ = fs::remove_dir_all(&folder);
    for (file, content) in files {
        let path = Path::new(&folder).join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

#[test]
fn part_files_read_like_the_whole_table() {
    let parts = folder(
        "market-parts",
        &[
            ("_SUCCESS", "done"),
            (".part-2.csv.crc", "crc\0\0"),
            ("part-manifest", r#"{"entries": []}"#),
            ("part-2.csv.metadata", "\0"),
            ("part-0.csv", ""),
            ("part-10.csv", "Supplier;customer;supplier_weight;customer_weight\nx;a;0,5;3\n"),
            ("part-2.csv", &format!("{HEADER}\nb,x,1.5,2\nb,y,1,1\n")),
            ("part-3.csv", HEADER),
        ],
    );
    let roster = folder(
        "agent-parts",
        &[
            ("side=customer/0.csv", "agent,limit\nb,1\n"),
            ("side=supplier/0.csv", "agent,outside\nx,3\n"),
        ],
    );
    let whole = folder(
        "whole",
        &[("agents.csv", "side,agent,limit,outside\ncustomer,b,1,\nsupplier,x,,3")],
    );
    let plan = |arguments: &[&str], input: &str| {
        json(&[&["plan", "--policy=by-score"], arguments].concat(), input).to_string()
    };
    let market = format!("{HEADER}\nb,x,1.5,2\nb,y,1,1\na,x,3,0.5\n");
    let expected = plan(&["--agents", &format!("{whole}/agents.csv"), "-"], &market);
    assert_eq!(plan(&[&parts, "--agents", &roster], ""), expected);
    let [first, second] = [2, 10].map(|number| format!("{parts}/part-{number}.csv"));
    assert_eq!(plan(&[&first, &second, "--agents", &roster], ""), expected);
    assert_refused(&["compare", &parts, &first], "", "part-2.csv is given twice");
}

#[test]
fn a_folders_name_can_be_part_of_an_offers_key() {
    let days = ["1,1,2\n1,0,1\n2,0,2\n2,1,1\n", "1,1,3\n1,0,0\n2,0,1\n2,0,2\n"];
    let [first, second] = days.map(|rows| format!("offer,chosen,score\n{rows}"));
    let log = folder("log-parts", &[("day=1%2F5/a.csv", &first), ("day=2%2F5/a.csv", &second)]);
    let fit = json(&["fit", &log, "--offer", "day,offer"], "");
    assert!((fit["coefficients"]["score"].as_f64().unwrap() - 0.8565).abs() < 1e-4, "{fit}");
    assert_refused(&["fit", &log], "", "day=2%2F5/a.csv, line 2, column 2 (chosen): offer \"1\"");
}

#[test]
fn a_folder_that_is_not_one_table_is_refused() {
    let part = format!("{HEADER}\na,x,1,1\n");
    for (files, message) in [
        (&[("_SUCCESS", "")][..], "has no data files"),
        (&[("a.csv", &part), ("_delta_log/0.json", "")], "it is a Delta table"),
        (
            &[("a.csv", &part), ("b.csv", "side,customer\nx,y")],
            "b.csv, line 1: no column is named supplier",
        ),
        (&[("a.csv", &part), ("b.csv", &part.replace('1', "2"))], "different weights on line 2 of"),
    ] {
        assert_refused(&["compare", &folder("refused-parts", files)], "", message);
    }
}
