//! Parquet, a batch of each column at a time.

use std::fmt::Write;

use anyhow::{Result, bail, ensure};
use bytes::Bytes;
use parquet::basic::{Compression, ConvertedType, LogicalType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::DataType;
use parquet::file::metadata::ParquetMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::schema::types::ColumnDescriptor;
use serde_json::Value;

use super::records::Records;
use crate::input::part::Size;

const BATCH_ROWS: usize = 1024;

/// One column's cells in a batch of rows.
struct Batch<'a> {
    column: &'a ColumnDescriptor,
    cells: Records,
    ends: Vec<usize>,
}

pub fn read(bytes: Vec<u8>, mut records: Records) -> Result<String> {
    let file = SerializedFileReader::new(Bytes::from(bytes))?;
    let (metadata, schema) = (file.metadata(), file.metadata().file_metadata().schema_descr());
    check(metadata, &records)?;
    let (columns, indexes) = (schema.columns(), pandas_indexes(metadata));
    let mut order: Vec<_> = (0..columns.len()).collect();
    // pandas stores its index last, but it labels a matrix's rows.
    order.sort_by_key(|&at| !indexes.iter().any(|index| index == columns[at].name()));
    let batch =
        |&at: &usize| Batch { column: &columns[at], cells: records.clone(), ends: Vec::new() };
    let mut batches: Vec<_> = order.iter().map(batch).collect();
    for Batch { column, .. } in &batches {
        let path = column.path().parts();
        records
            .push_text(&path[..if column.max_rep_level() > 0 { 1 } else { path.len() }].join("."));
    }
    records.end_row()?;

    for index in 0..file.num_row_groups() {
        let group = file.get_row_group(index)?;
        let readers = order.iter().map(|&at| group.get_column_reader(at));
        let mut readers = readers.collect::<Result<Vec<_>, _>>()?;
        let mut left = usize::try_from(group.metadata().num_rows())?;
        while left > 0 {
            let (rows, mut bytes) = (left.min(BATCH_ROWS), 0);
            for (batch, reader) in batches.iter_mut().zip(&mut readers) {
                batch.fill(reader, rows)?;
                bytes += batch.cells.text.len() as u64;
                records.check(Size::bytes(bytes))?;
            }
            for row in 0..rows {
                for Batch { cells, ends, .. } in &batches {
                    records.text.push_str(&cells.text[ends[row]..ends[row + 1]]);
                }
                records.end_row()?;
            }
            left -= rows;
        }
    }
    records.text.shrink_to_fit();
    Ok(records.text)
}

/// Refuses from the footer alone what is too large, or compressed in a way that is not read.
fn check(metadata: &ParquetMetaData, records: &Records) -> Result<()> {
    let mut size = Size::default();
    for group in metadata.row_groups() {
        let rows = u64::try_from(group.num_rows())?;
        size = size.plus(Size { bytes: 0, rows })?;
        for chunk in group.columns() {
            size = size.plus(Size::bytes(rows.max(chunk.uncompressed_size().try_into()?)))?;
            let codec = match chunk.compression() {
                Compression::BROTLI(_) => "Brotli",
                Compression::LZO => "LZO",
                _ => continue,
            };
            bail!("it is compressed with {codec}: write it with Snappy, zstd, gzip or LZ4");
        }
    }
    records.check(size)
}

fn pandas_indexes(metadata: &ParquetMetaData) -> Vec<Value> {
    let mut entries = metadata.file_metadata().key_value_metadata().into_iter().flatten();
    let text = entries.find(|entry| entry.key == "pandas").and_then(|entry| entry.value.as_ref());
    let pandas: Value = text.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
    pandas["index_columns"].as_array().cloned().unwrap_or_default()
}

impl Batch<'_> {
    fn fill(&mut self, reader: &mut ColumnReader, rows: usize) -> Result<()> {
        self.cells.text.clear();
        self.ends = vec![0];
        let column = self.column;
        if column.max_rep_level() > 0 {
            for _ in 0..rows {
                self.cells.push("[list]");
                self.ends.push(self.cells.text.len());
            }
            return Ok(());
        }
        match reader {
            ColumnReader::BoolColumnReader(reader) => {
                self.read(reader, rows, |cells, &value| cells.push(value))
            }
            ColumnReader::Int32ColumnReader(reader) => self.read(reader, rows, |cells, &value| {
                push_integer(cells, column, value.into(), value.cast_unsigned().into());
            }),
            ColumnReader::Int64ColumnReader(reader) => self.read(reader, rows, |cells, &value| {
                push_integer(cells, column, value, value.cast_unsigned());
            }),
            ColumnReader::Int96ColumnReader(reader) => {
                self.read(reader, rows, |cells, value| cells.push_time(value.to_nanos()))
            }
            ColumnReader::FloatColumnReader(reader) => {
                self.read(reader, rows, |cells, &value| cells.push_float(value))
            }
            ColumnReader::DoubleColumnReader(reader) => {
                self.read(reader, rows, |cells, &value| cells.push_float(value))
            }
            ColumnReader::ByteArrayColumnReader(reader) => {
                self.read(reader, rows, |cells, value| push_bytes(cells, column, value.data()))
            }
            ColumnReader::FixedLenByteArrayColumnReader(reader) => {
                self.read(reader, rows, |cells, value| push_bytes(cells, column, value.data()))
            }
        }
    }

    fn read<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        rows: usize,
        push: impl Fn(&mut Records, &T::T),
    ) -> Result<()> {
        let (mut levels, mut values) = (Vec::with_capacity(rows), Vec::with_capacity(rows));
        let (read, ..) = reader.read_records(rows, Some(&mut levels), None, &mut values)?;
        ensure!(read == rows, "a column has fewer rows than the file states");
        let mut values = values.iter();
        for row in 0..rows {
            let is_null = levels.get(row).is_some_and(|&level| level < self.column.max_def_level());
            match if is_null { None } else { values.next() } {
                Some(value) => push(&mut self.cells, value),
                None => self.cells.push_blank(),
            }
            self.ends.push(self.cells.text.len());
        }
        Ok(())
    }
}

fn push_integer(cells: &mut Records, column: &ColumnDescriptor, signed: i64, unsigned: u64) {
    use ConvertedType::{
        DATE, DECIMAL, TIME_MICROS, TIME_MILLIS, TIMESTAMP_MICROS, TIMESTAMP_MILLIS,
    };
    match (column.converted_type(), column.logical_type_ref()) {
        (DECIMAL, _) => push_decimal(cells, signed.into(), column.type_scale()),
        (ConvertedType::UINT_32 | ConvertedType::UINT_64, _) => cells.push(unsigned),
        (DATE | TIME_MILLIS | TIME_MICROS | TIMESTAMP_MILLIS | TIMESTAMP_MICROS, _)
        | (_, Some(LogicalType::Time(_) | LogicalType::Timestamp(_))) => cells.push_time(signed),
        _ => cells.push(signed),
    }
}

fn push_bytes(cells: &mut Records, column: &ColumnDescriptor, bytes: &[u8]) {
    let logical = column.logical_type_ref();
    if column.converted_type() == ConvertedType::DECIMAL {
        // Two's complement, highest byte first.
        let sign = -i128::from(bytes.first().is_some_and(|byte| *byte >= 0x80));
        let digit = |sum: i128, &byte: &u8| sum.checked_mul(256)?.checked_add(byte.into());
        return match bytes.iter().try_fold(sign, digit) {
            Some(digits) => push_decimal(cells, digits, column.type_scale()),
            None => {
                let digits =
                    bytes.iter().fold(sign as f64, |sum, &byte| 256.0 * sum + f64::from(byte));
                cells.push_float(digits / 10f64.powi(column.type_scale()))
            }
        };
    }
    match (logical, bytes, str::from_utf8(bytes)) {
        (Some(LogicalType::Float16), &[low, high], _) => {
            cells.push_float(half::f16::from_le_bytes([low, high]).to_f32());
        }
        (_, _, Ok(text)) if logical != Some(&LogicalType::Uuid) => cells.push_text(text),
        _ => {
            let mut text = String::new();
            for (at, byte) in bytes.iter().enumerate() {
                let has_dash = bytes.len() == 16 && [4, 6, 8, 10].contains(&at);
                let _ = write!(text, "{}{byte:02x}", if has_dash { "-" } else { "" });
            }
            cells.push(text);
        }
    }
}

/// `digits` over ten to the `scale`, with no decimals if it is whole, as it may be an id.
fn push_decimal(cells: &mut Records, digits: i128, scale: i32) {
    match scale.try_into().ok().and_then(|scale| 10i128.checked_pow(scale)) {
        Some(unit) if digits % unit == 0 => cells.push(digits / unit),
        _ => cells.push_float(digits as f64 / 10f64.powi(scale)),
    }
}
