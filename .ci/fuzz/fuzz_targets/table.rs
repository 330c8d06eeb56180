#![no_main]

use windthrow_core::field::{Question, Table, fit};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(table) = Table::read(bytes)
        && let [x, y, rest @ ..] = &table.columns[..]
    {
        let stepwise = rest.iter().map(|column| column.name.clone()).collect();
        drop(fit(&table, &Question { x: x.name.clone(), y: y.name.clone(), stepwise }));
    }
});
