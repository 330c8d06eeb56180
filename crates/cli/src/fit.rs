//! The command `fit`.

use clap::Args;
use std::path::PathBuf;
use windthrow_core::{Result, field, limits};

#[derive(Args)]
pub struct Request {
    file: PathBuf,
    /// The disturbance column
    #[arg(long, value_name = "COLUMN")]
    x: String,
    /// The diversity column
    #[arg(long, value_name = "COLUMN")]
    y: String,
    /// Habitat columns to select among, joined by commas; the x column is then added last
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', num_args = 1..)]
    stepwise: Vec<String>,
}

impl Request {
    pub fn answer(self) -> Result<Vec<u8>> {
        let Self { file, x, y, stepwise } = self;
        let table = field::Table::read(&crate::read(&file, limits::DATA_BYTES)?)?;
        let fit = field::fit(&table, &field::Question { x, y, stepwise })?;
        if !fit.left_out.is_empty() {
            eprintln!("Rows left out for want of a number: {}. See left_out for their lines.", fit.left_out.len());
        }
        Ok(format!("{}\n", serde_json::json!(fit)).into_bytes())
    }
}
