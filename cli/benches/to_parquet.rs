//! Writes a CSV file of numbers as Parquet, for `benches/files.sh`.

use std::fs::File;
use std::sync::Arc;

use anyhow::{Result, bail};
use parquet::basic::Compression;
use parquet::data_type::DoubleType;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

const GROUP_ROWS: usize = 1 << 20;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let [from, to] = &arguments[..] else { bail!("expected a CSV file and the file to write") };
    let mut reader = csv::Reader::from_path(from)?;
    let fields: Vec<_> =
        reader.headers()?.iter().map(|name| format!("required double {name};")).collect();
    let schema = parse_message_type(&format!("message table {{ {} }}", fields.concat()))?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut writer =
        SerializedFileWriter::new(File::create(to)?, Arc::new(schema), Arc::new(properties))?;
    let mut rows = reader.records().peekable();
    while rows.peek().is_some() {
        let mut columns = vec![Vec::new(); fields.len()];
        for row in rows.by_ref().take(GROUP_ROWS) {
            for (column, cell) in columns.iter_mut().zip(&row?) {
                column.push(cell.parse()?);
            }
        }
        let (mut group, mut columns) = (writer.next_row_group()?, columns.iter());
        while let (Some(mut column), Some(values)) = (group.next_column()?, columns.next()) {
            column.typed::<DoubleType>().write_batch(values, None, None)?;
            column.close()?;
        }
        group.close()?;
    }
    writer.close()?;
    Ok(())
}
