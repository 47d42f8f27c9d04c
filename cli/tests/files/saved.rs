//! The ways in which people and programs save one table.

use encoding_rs::WINDOWS_1252;

/// Each way's name and bytes. `clean` has commas, decimal points and no quotes.
pub fn every_way(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (header, rows) = clean.split_once('\n').unwrap();
    let lines =
        |edit: &dyn Fn(&str) -> String| clean.lines().map(|line| edit(line) + "\n").collect();
    let cells = |edit: &dyn Fn(&str) -> String, separator: &str| -> String {
        lines(&|line| line.split(',').map(edit).collect::<Vec<_>>().join(separator))
    };
    let european = clean.replace(',', ";").replace('.', ",");
    let texts = [
        ("semicolons", clean.replace(',', ";")),
        ("tabs", clean.replace(',', "\t")),
        ("bars", clean.replace(',', "|")),
        ("Hive's Ctrl-A", clean.replace(',', "\x01")),
        ("semicolons and decimal commas", european.clone()),
        ("tabs and decimal commas", european.replace(';', "\t")),
        ("quoted decimal commas", cells(&|cell| format!("\"{}\"", cell.replace('.', ",")), ",")),
        ("a separator hint", format!("sep=;\r\n{european}")),
        ("a byte-order mark", format!("\u{feff}{clean}")),
        ("CRLF", clean.replace('\n', "\r\n")),
        ("CR alone", clean.replace('\n', "\r")),
        ("no last line end", clean.trim_end().into()),
        ("Ctrl-Z at the end", format!("{clean}\x1a")),
        ("stray spaces", cells(&|cell| format!(" {cell}\u{a0} "), ",")),
        ("spaces before quotes", cells(&|cell| format!("\"{cell}\""), ", ")),
        ("blank rows", clean.replace('\n', "\n\n , ,,\n")),
        ("trailing separators", clean.replace('\n', ",,\n")),
        (
            "trailing separators below the header",
            format!("{header}\n{}", rows.replace('\n', ",\n")),
        ),
        ("a blank first column", lines(&|line| format!(",{line}"))),
        ("aligned with spaces", cells(&|cell| format!("{:>12}", format!("\"{cell}\"")), " ")),
        ("a title", format!("Export of week 12\nMade,2024-03-18\n,,,\n{clean}")),
        ("a title with a stray quote", format!("\"Spring; all regions\n\n{european}")),
        ("a code fence", format!("```csv\n{clean}```\n")),
        ("comments", format!("# first\n{clean}# last\n")),
        (
            "a column of notes",
            format!("{header},note\n{}", rows.replace('\n', ",\"a, \"\"b\"\"\nc\"\n")),
        ),
        ("a typeset minus", clean.replace('-', "−")),
    ];
    let utf16 = |text: String, to_bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    };
    let encoded = [
        ("UTF-16LE", utf16(format!("\u{feff}{}", clean.replace(',', "\t")), u16::to_le_bytes)),
        ("UTF-16BE", utf16(format!("\u{feff}{clean}"), u16::to_be_bytes)),
        ("UTF-16LE with no mark", utf16(clean.into(), u16::to_le_bytes)),
        ("UTF-16BE with no mark", utf16(clean.into(), u16::to_be_bytes)),
        ("windows-1252", WINDOWS_1252.encode(&european).0.into()),
    ];
    texts.into_iter().map(|(way, text)| (way, text.into())).chain(encoded).collect()
}

/// Also the ways open to a table whose columns have fixed names.
pub fn every_way_with_named_columns(clean: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (header, rows) = clean.split_once('\n').unwrap();
    let (first, rest) = rows.split_once('\n').unwrap();
    let reversed = clean.lines().map(|line| line.rsplit(',').collect::<Vec<_>>().join(",") + "\n");
    let indexed = (0..).zip(rows.lines()).map(|(index, line)| format!("{index},{line}\n"));
    let in_quotes = |line: &str| format!("\"{}\"", line.replace(',', "\" \""));
    let named = (1..).zip(rows.lines()).map(|(at, line)| in_quotes(&format!("{at},{line}")) + "\n");
    let texts = [
        ("columns reversed", reversed.collect()),
        ("capitals and spaces", format!("{}\n{rows}", header.to_uppercase().replace('_', " "))),
        ("an index column", format!(",{header}\n{}", indexed.collect::<String>())),
        ("R's write.table", format!("{}\n{}", in_quotes(header), named.collect::<String>())),
        ("two files joined", format!("\u{feff}{header}\n{first}\n\u{feff}{header}\n{rest}")),
    ];
    every_way(clean).into_iter().chain(texts.map(|(way, text)| (way, text.into()))).collect()
}
