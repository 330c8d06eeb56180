//! The parts of a workbook: XML files in a zip archive.

use crate::base::{Error, Result, limits};
use quick_xml::events::{BytesStart, Event};
use rawzip::{CompressionMethod, ZipArchive, ZipSliceArchive};
use std::borrow::Cow;

pub(super) fn damaged() -> Error {
    Error::new("This workbook is damaged, or is not an .xlsx file. Save the sheet as CSV or as .xlsx.")
}

pub(super) fn too_large() -> Error {
    Error::new("This workbook is over the limit of 250 MB when it is unpacked. Save just the columns that you need.")
}

/// The archive's own table for this would add 16 kB to the page.
fn crc32(bytes: &[u8]) -> u32 {
    let halve = |crc: u32, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1));
    let table: Vec<u32> = (0..256).map(|byte| (0..8).fold(byte, halve)).collect();
    !bytes.iter().fold(!0, |crc: u32, &byte| (crc >> 8) ^ table[usize::from(crc as u8 ^ byte)])
}

pub(super) struct Package<'a> {
    archive: ZipSliceArchive<&'a [u8]>,
    /// The bytes that may still be unpacked.
    allowance: usize,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        Ok(Self { archive: ZipArchive::from_slice(bytes).map_err(|_| damaged())?, allowance: limits::WORKBOOK_BYTES })
    }

    /// Empty if there is no such part.
    pub fn part(&mut self, path: &str) -> Result<String> {
        let mut entries = self.archive.entries();
        while let Some(entry) = entries.next_entry().map_err(|_| damaged())? {
            // Some Windows programs write backslashes.
            let own = String::from_utf8_lossy(entry.file_path().as_ref()).replace('\\', "/");
            if !own.trim_start_matches('/').eq_ignore_ascii_case(path) {
                continue;
            }
            let size = usize::try_from(entry.uncompressed_size_hint()).map_err(|_| too_large())?;
            self.allowance = self.allowance.checked_sub(size).ok_or_else(too_large)?;
            let packed = self.archive.get_entry(entry.wayfinder()).map_err(|_| damaged())?.data();
            let bytes = match entry.compression_method() {
                CompressionMethod::STORE => packed.to_vec(),
                _ => miniz_oxide::inflate::decompress_to_vec_with_limit(packed, size + 1).map_err(|_| damaged())?,
            };
            let is_whole = crc32(&bytes) == entry.crc32();
            return String::from_utf8(bytes).ok().filter(|_| is_whole).ok_or_else(damaged);
        }
        Ok(String::new())
    }

    /// The parts that the part at `path` refers to. The package itself has the empty path.
    pub fn relationships(&mut self, path: &str) -> Result<Vec<Relationship>> {
        let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        let mut found = Vec::new();
        walk(&self.part(&format!("{folder}_rels/{name}.rels"))?, &mut |step| {
            if let Step::Open("Relationship", element) = step {
                let [id, kind, target] = ["Id", "Type", "Target"].map(|name| attribute(element, name));
                found.push(Relationship { id, kind, path: resolved(folder, &target) });
            }
            Ok(())
        })?;
        Ok(found)
    }
}

pub(super) struct Relationship {
    pub id: String,
    pub kind: String,
    pub path: String,
}

/// The path of a target that is named from within `folder`.
fn resolved(folder: &str, target: &str) -> String {
    let target = target.replace('\\', "/");
    let mut parts = Vec::new();
    for part in folder.split('/').filter(|_| !target.starts_with('/')).chain(target.split('/')) {
        match part {
            "" | "." => {}
            ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// Text with its escapes decoded: `_x000D_` is a carriage return.
pub(super) fn unescaped(text: &str) -> Cow<'_, str> {
    if !text.contains("_x") {
        return text.into();
    }
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("_x") {
        let digits = after.get(..4).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let code =
            digits.filter(|_| after[4..].starts_with('_')).and_then(|digits| u32::from_str_radix(digits, 16).ok());
        plain += before;
        match code.and_then(char::from_u32) {
            Some(letter) => {
                plain.push(letter);
                rest = &after[5..];
            }
            None => {
                plain += "_x";
                rest = after;
            }
        }
    }
    (plain + rest).into()
}

/// A step through a part.
pub(super) enum Step<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    Text(&'a str),
    Close(&'a str),
}

/// Names without their prefixes, and values as they are written.
pub(super) fn attributes<'a>(element: &'a BytesStart) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> {
    let mut all = element.attributes();
    all.with_checks(false);
    all.flatten().map(|own| (own.key.local_name().into_inner(), own.value))
}

pub(super) fn raw_attribute<'a>(element: &'a BytesStart, name: &str) -> Option<Cow<'a, str>> {
    attributes(element).find(|(own, _)| *own == name).map(|(_, value)| value)
}

pub(super) fn attribute(element: &BytesStart, name: &str) -> String {
    let raw = raw_attribute(element, name).unwrap_or_default();
    quick_xml::escape::unescape(&raw).map(String::from).unwrap_or_default()
}

pub(super) fn walk(xml: &str, visit: &mut dyn FnMut(Step) -> Result<()>) -> Result<()> {
    let mut reader = quick_xml::Reader::from_str(xml);
    loop {
        match reader.read_event().map_err(|_| damaged())? {
            Event::Start(element) => visit(Step::Open(element.local_name().into_inner(), &element))?,
            Event::Empty(element) => {
                visit(Step::Open(element.local_name().into_inner(), &element))?;
                visit(Step::Close(element.local_name().into_inner()))?;
            }
            Event::End(element) => visit(Step::Close(element.local_name().into_inner()))?,
            Event::Text(text) => visit(Step::Text(&text))?,
            Event::CData(text) => visit(Step::Text(&text))?,
            Event::GeneralRef(name) => {
                visit(Step::Text(&quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(|_| damaged())?))?;
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// Gathers the text of a cell or a shared string, without its formula or its phonetic guide.
#[derive(Default)]
pub(super) struct Content {
    pub text: String,
    is_open: bool,
    is_phonetic: bool,
}

impl Content {
    pub fn follow(&mut self, step: &Step) {
        match step {
            Step::Open("t" | "v", _) => self.is_open = !self.is_phonetic,
            Step::Close("t" | "v") => self.is_open = false,
            Step::Open("rPh", _) => self.is_phonetic = true,
            Step::Close("rPh") => self.is_phonetic = false,
            Step::Text(text) if self.is_open => self.text += text,
            _ => {}
        }
    }
}
