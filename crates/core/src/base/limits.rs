//! The sizes past which input is refused at once.

/// Bytes in a link or a model text, after decompression too.
pub const TEXT_BYTES: usize = 65_536;
/// Cells of a sweep in the page.
pub const PAGE_CELLS: u64 = 4_194_304;
/// Cells of a sweep anywhere.
pub const SWEEP_CELLS: u64 = 100_000_000;
/// Bytes in a data file.
pub const DATA_BYTES: usize = 20 << 20;

/// Columns and cells of a table, and the bytes that a workbook may unpack to.
pub(crate) const DATA_COLUMNS: usize = 10_000;
pub(crate) const DATA_CELLS: usize = 20 << 20;
pub(crate) const WORKBOOK_BYTES: usize = 250 << 20;

pub(crate) const VARIABLES: usize = 64;
pub(crate) const NESTING: usize = 64;
pub(crate) const NAMES: usize = 512;
pub(crate) const AXES: usize = 8;
pub(crate) const CURVES: usize = 24;
pub(crate) const TRANSECTS: usize = 8;
pub(crate) const UNTIL: f64 = 1e9;
pub(crate) const REPLICATES: u32 = 1_000_000;
/// A survey keeps every site's lattice and every quadrat's counts.
pub(crate) const SURVEY_CELLS: f64 = 100_000_000.0;
pub(crate) const SURVEY_QUADRATS: f64 = 200_000.0;
pub(crate) const SURVEY_REPEATS: f64 = 1000.0;
