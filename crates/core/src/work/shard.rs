//! Spreads a sweep over machines. `docs/command-line.md` gives the file format.

use crate::analysis::sweep::doubt::{Tally, whole_cell};
use crate::analysis::sweep::plan::{Part, Plan};
use crate::analysis::sweep::{assembly_of, sample};
use crate::analysis::{Piece, Report};
use crate::base::words::{listed, quoted};
use crate::base::{Error, Result};
use crate::model::Fate;
use crate::numerics::SpeciesSet;
use crate::scenario::{Scenario, View};
use crate::work::{Job, Task, Worker, memory};
use base64::{Engine, engine::general_purpose::STANDARD};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Range;

const FORMAT: &str = "windthrow-shard";
/// A shard has the oldest version that can hold it: 2 for forced equations and tenures, 3 for `replicates=auto`, and
/// 4 for an unresolved sample in which the fate of some species is known.
const VERSION_OF_TENURES: u32 = 2;
const VERSION_OF_AUTO: u32 = 3;
const VERSION: u32 = 4;

/// Share `index` of `count`, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: u64,
    count: u64,
}

#[derive(Serialize, Deserialize)]
struct File {
    format: String,
    version: u32,
    link: String,
    shard: u64,
    of: u64,
    /// For each curve, the outputs in each of its samples.
    outputs: Vec<Vec<String>>,
    /// Base64 of zlib of the samples in order: the survivors' bits, the kind, then each output, all little-endian.
    samples: String,
}

impl std::str::FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers =
            text.split_once('/').and_then(|(index, count)| index.trim().parse().ok().zip(count.trim().parse().ok()));
        let shard = numbers.map(|(index, count)| Self { index, count }).filter(Self::is_valid);
        shard.ok_or_else(|| {
            Error::new(format!("A shard is I/N, with I from 1 to N and N at most 1,000,000, not {}.", quoted(text)))
        })
    }
}

/// The shard, from 0, that holds a unit. Neighbouring cells cost alike, so they are dealt out in turn; each
/// replicate's deal starts one shard further on, so that no shard keeps getting the same cell.
fn owner(part: &Part, unit: u64, count: u64) -> u64 {
    let own = unit - part.first_unit;
    (own % part.cells + own / part.cells) % count
}

/// The units that are dealt out. Where runs go by doubt, a cell's others go with its first.
fn dealt(part: &Part) -> Range<u64> {
    part.first_unit..part.first_unit + if part.is_adaptive() { part.cells } else { part.units() }
}

impl Shard {
    fn is_valid(&self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= 1_000_000
    }

    /// Its tasks, in order.
    pub fn tasks(self, scenario: &Scenario) -> Result<Vec<Task>> {
        if scenario.view != View::Sweep {
            return Err(Error::new(
                "Only a sweep can be split into shards. Add axes to the link, as in sweep=F:0:1:128.",
            ));
        }
        let (plan, mut tasks) = (Plan::new(scenario), Vec::new());
        memory::check_shard(&plan, self.count)?;
        for part in &plan.parts {
            let own = dealt(part).filter(|&unit| owner(part, unit, self.count) == self.index - 1);
            let units = own.map(|unit| if part.is_adaptive() { whole_cell(&plan, unit) } else { unit });
            tasks.extend(units.map(|first| Task { first, count: 1, refines: false }));
        }
        Ok(tasks)
    }

    /// The text of its file, from the pieces of its tasks.
    pub fn write(self, scenario: &Scenario, pieces: &[Piece]) -> String {
        let bytes: Vec<u8> = pieces.iter().flat_map(|piece| &piece.bytes).copied().collect();
        let plan = Plan::new(scenario);
        let mut fates = pieces.iter().filter_map(|piece| sample::first_fate(&piece.bytes));
        let file = File {
            format: FORMAT.into(),
            version: if fates.clone().any(|fate| !fate.known.is_empty()) {
                VERSION
            } else if scenario.is_auto {
                VERSION_OF_AUTO
            } else if plan.is_forced() || fates.any(|fate| !fate.tenure.is_lasting()) {
                VERSION_OF_TENURES
            } else {
                1
            },
            link: scenario.link(),
            shard: self.index,
            of: self.count,
            outputs: plan.parts.iter().map(Part::output_keys).collect(),
            samples: STANDARD.encode(miniz_oxide::deflate::compress_to_vec_zlib(&bytes, 1)),
        };
        serde_json::to_string(&file).unwrap_or_default()
    }
}

fn damaged(name: &str) -> Error {
    Error::new(format!("{name} is cut off or damaged. Run that shard again."))
}

fn no_shard(name: &str) -> Error {
    Error::new(format!("{name} is not a windthrow shard."))
}

/// Enough of a shard to hold its format or the start of its samples, whatever the order of its fields.
#[doc(hidden)]
pub const OPENING_BYTES: usize = 1 << 20;

/// Refuses a long file by its first [`OPENING_BYTES`], in UTF-8 or UTF-16, if it cannot be a shard.
#[doc(hidden)]
pub fn check_opening(name: &str, bytes: &[u8]) -> Result<()> {
    let letters: String = bytes.iter().filter(|byte| byte.is_ascii_graphic()).map(|&byte| char::from(byte)).collect();
    let is_shard = letters.starts_with('{') && (letters.contains(FORMAT) || letters.contains("\"samples\":\""));
    if is_shard { Ok(()) } else { Err(no_shard(name)) }
}

fn open(name: &str, text: &str) -> Result<File> {
    let text = text.trim_start_matches('\u{feff}');
    let value: serde_json::Value =
        serde_json::from_str(text).map_err(|error| match error.is_eof() || text.contains(FORMAT) {
            true => damaged(name),
            false => no_shard(name),
        })?;
    if value["format"] != FORMAT {
        return Err(no_shard(name));
    }
    if !(1..=VERSION).any(|version| value["version"] == version) {
        return Err(Error::new(format!(
            "{name} is a shard of version {}, and this windthrow reads up to version {VERSION}.",
            value["version"]
        )));
    }
    serde_json::from_value(value)
        .ok()
        .filter(|file: &File| Shard { index: file.shard, count: file.of }.is_valid())
        .ok_or_else(|| damaged(name))
}

/// The files in the order of their shards, if they are all the shards of one sweep.
fn whole_set(shards: &[(String, String)]) -> Result<Vec<(&str, File)>> {
    let mut files: Vec<(&str, File)> =
        shards.iter().map(|(name, text)| Ok((name.as_str(), open(name, text)?))).collect::<Result<_>>()?;
    // The odd one out is the foreign one, even if it comes first.
    let kin = |a: &File, b: &File| a.link == b.link && a.of == b.of;
    let usual = files.iter().take(9).rev().max_by_key(|(_, a)| files.iter().filter(|(_, b)| kin(a, b)).count());
    let (usual_name, usual) = usual.ok_or_else(|| Error::new("There are no shards to merge."))?;
    if let Some((name, file)) = files.iter().find(|(_, file)| !kin(file, usual)) {
        let why = if file.link == usual.link {
            format!("it is one of {} shards, not {}", file.of, usual.of)
        } else {
            "its link is different".into()
        };
        return Err(Error::new(format!("{name} is foreign: it does not belong with {usual_name}, as {why}.")));
    }
    let count = usual.of;
    files.sort_by_key(|(_, file)| file.shard);
    if let Some(pair) = files.windows(2).find(|pair| pair[0].1.shard == pair[1].1.shard) {
        return Err(Error::new(format!(
            "Shard {}/{count} is repeated: it is in {} and in {}.",
            pair[0].1.shard, pair[0].0, pair[1].0
        )));
    }
    let missing = (1..=count).filter(|index| files.binary_search_by_key(index, |(_, file)| file.shard).is_err());
    match &missing.take(21).map(|index| format!("{index}/{count}")).collect::<Vec<_>>()[..] {
        [] => Ok(files),
        [one] => Err(Error::new(format!("Shard {one} is missing."))),
        many if many.len() > 20 => Err(Error::new(format!("Shards {} and more are missing.", many[..20].join(", ")))),
        many => Err(Error::new(format!("Shards {} are missing.", listed(many)))),
    }
}

/// Every sample by its unit, since rounds ask for them in another order than shards hold them, and not for all.
fn stock(plan: &Plan, mut take: impl FnMut(u64) -> Result<(Fate, Piece)>) -> Result<BTreeMap<u64, Piece>> {
    let mut pieces = BTreeMap::new();
    for part in &plan.parts {
        for first in dealt(part) {
            let mut tally = Tally::new(part.curve.species.len());
            while tally.runs == 0 || (part.is_adaptive() && !tally.is_complete(part.curve.replicates)) {
                let (fate, piece) = take(first)?;
                pieces.insert(first + u64::from(tally.runs) * part.cells, piece);
                tally.add(fate);
            }
        }
    }
    Ok(pieces)
}

/// The result of a whole sweep, from the name and text of each of its shards. It is that of a single run,
/// bit for bit if all ran on one kind of processor and system.
pub fn merge(shards: &[(String, String)]) -> Result<Report> {
    let files = whole_set(shards)?;
    let scenario = Scenario::read(&files[0].1.link)
        .ok()
        .filter(|scenario| scenario.view == View::Sweep)
        .ok_or_else(|| damaged(files[0].0))?;
    let unpack = |(name, file): &(&str, File)| {
        let bytes = STANDARD
            .decode(&file.samples)
            .ok()
            .and_then(|bytes| miniz_oxide::inflate::decompress_to_vec_zlib(&bytes).ok());
        bytes.ok_or_else(|| damaged(name))
    };
    let contents: Vec<Vec<u8>> = files.iter().map(unpack).collect::<Result<_>>()?;
    let mut unread: Vec<&[u8]> = contents.iter().map(Vec::as_slice).collect();
    let is_forced = Plan::new(&scenario).is_forced();
    let from_runs = is_forced && files[0].1.version == 1;
    if let Some((name, _)) = files.iter().find(|(_, file)| is_forced && (file.version == 1) != from_runs) {
        return Err(Error::new(format!(
            "{name} and {} are from different releases, which decide outcomes under pulses differently. Run the older shards again.",
            files[0].0
        )));
    }
    let plan_for = if from_runs { Plan::of_first_shards } else { Plan::new };
    let plan = plan_for(&scenario);
    // Every cell has a sample, so a file with too few is found out before memory is set aside for the result.
    let fewest: u64 = plan.parts.iter().map(|part| part.cells / files.len() as u64).sum();
    if let Some(shard) = contents.iter().position(|bytes| ((bytes.len() / sample::SHORTEST) as u64) < fewest) {
        return Err(damaged(files[shard].0));
    }
    scenario.check_memory(false)?;
    let (mut job, mut worker) = (Job::with(&scenario, assembly_of(plan_for(&scenario))), Worker::new(&scenario));
    let keys: Vec<Vec<String>> = plan.parts.iter().map(Part::output_keys).collect();
    // The next sample in the shard that was dealt a unit.
    let mut take = |unit: u64| -> Result<(Fate, Piece)> {
        let k = plan.part_of(unit);
        let shard = owner(&plan.parts[k], unit, files.len() as u64) as usize;
        let (name, file) = &files[shard];
        let stored = file.outputs.get(k).ok_or_else(|| damaged(name))?;
        let mut values = vec![f64::NAN; stored.len()];
        let everyone = SpeciesSet::all(plan.parts[k].curve.species.len());
        let fate =
            sample::read(&mut unread[shard], &mut values).filter(|fate| everyone.includes(fate.survivors | fate.known));
        // An output that the shard's release did not have is undefined.
        let output = |key: &String| stored.iter().position(|own| own == key).map_or(f64::NAN, |i| values[i]);
        let (fate, mut piece) = (fate.ok_or_else(|| damaged(name))?, Piece::default());
        sample::write(&mut piece.bytes, fate, keys[k].iter().map(output));
        Ok((fate, piece))
    };
    let mut stock = if plan.parts.iter().any(Part::is_adaptive) { stock(&plan, &mut take)? } else { BTreeMap::new() };
    while let Some(task) = job.next_task(1) {
        let piece = if task.refines {
            worker.run(task)
        } else if let Some(piece) = stock.remove(&task.first) {
            piece
        } else {
            take(task.first)?.1
        };
        job.accept(task, piece);
    }
    match unread.iter().position(|rest| !rest.is_empty()) {
        Some(shard) => Err(damaged(files[shard].0)),
        None => {
            let mut report = job.report();
            let doubt = "These shards read each outcome from a run of fixed length, in which slow exclusion can pass for coexistence. Run the sweep again to decide by invasion rates.";
            report.warnings.extend(from_runs.then(|| doubt.into()));
            Ok(report)
        }
    }
}
