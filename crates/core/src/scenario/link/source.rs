//! A model's or a lesson's text in a link: zlib, then URL-safe base64 without padding.

use crate::base::{Error, Result, limits};
use crate::families;
use crate::language::file::{File, Sizing};
use crate::model::Model;
use crate::scenario::translation;
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use std::cell::RefCell;
use std::sync::Arc;

pub(crate) fn pack(text: &str) -> String {
    URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(text.as_bytes(), 10))
}

/// The text that `key` holds. `what` names it in an error.
pub(super) fn unpack(packed: &str, key: &str, what: &str) -> Result<String> {
    let fault = |fault: &str| Error::of_key(key, format!("The {what} in this link ({key}) is {fault}."));
    let damaged = || fault("damaged. The link may have been cut off: copy it again, whole");
    let bytes = URL_SAFE_NO_PAD.decode(packed.trim_end_matches('=').replace(' ', "")).map_err(|_| damaged())?;
    let bytes =
        decompress_to_vec_zlib_with_limit(&bytes, limits::TEXT_BYTES + 1).map_err(|error| match error.status {
            TINFLStatus::HasMoreOutput => fault("over the limit of 64 kB"),
            _ => damaged(),
        })?;
    String::from_utf8(bytes).map_err(|_| damaged())
}

/// The model in a link. Every move of a slider reads the link again, so the last two are kept: its own and its pin's.
pub(super) fn compile(packed: &str) -> Result<Arc<Model>> {
    thread_local!(static RECENT: RefCell<Vec<(String, Arc<Model>)>> = const { RefCell::new(Vec::new()) });
    let known = RECENT
        .with_borrow_mut(|recent| recent.iter().position(|(known, _)| known == packed).map(|i| recent.remove(i).1));
    let model = known.map_or_else(|| translation::of_link(&unpack(packed, "source", "model text")?), Ok)?;
    RECENT.with_borrow_mut(|recent| {
        recent.truncate(1);
        recent.insert(0, (packed.into(), model.clone()));
    });
    Ok(model)
}

impl Model {
    /// Compiles a user's model file. A program in another language is translated first.
    pub fn from_text(text: &str) -> Result<Arc<Self>> {
        Self::from_own_text(&translation::own_text(text)?)
    }

    /// Its names and presets must also make links that can be read.
    pub(in crate::scenario) fn from_own_text(text: &str) -> Result<Arc<Self>> {
        let compile = |mut file: File| {
            let model = Arc::new(families::custom(&mut file)?);
            super::read::check_declarations(&model, &file).map(|()| model)
        };
        // A sum such as `seed = 1/3` may not do as a parameter, and then stays a named expression.
        let literal = || File::sized(text, &Sizing { is_literal: true, ..Sizing::default() }).and_then(compile);
        File::parse(text).and_then(compile).or_else(|error| literal().or(Err(error)))
    }
}
