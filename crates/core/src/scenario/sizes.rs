//! A model whose indices run to a parameter has other variables at each value of it.

use super::Scenario;
use crate::base::words::exact;
use crate::base::{Error, Result};
use crate::families;
use crate::language::file::Sizing;
use crate::model::Model;
use std::sync::Arc;

/// Writing a text out may show more parameters that bear on it, but not endlessly.
const MOST_TRIES: usize = 4;

/// The model written out for the values that `value_of` gives, with the starts that `is_set` names as parameters.
pub(super) fn fitted(
    model: &Arc<Model>,
    value_of: impl Fn(&Model, &str) -> Result<f64>,
    is_set: impl Fn(&str) -> bool,
) -> Result<Arc<Model>> {
    let mut model = model.clone();
    for _ in 0..MOST_TRIES {
        let value = |(key, _): &(String, f64)| Ok((key.clone(), value_of(&model, key)?));
        let values: Vec<(String, f64)> = model.sizing.values.iter().map(value).collect::<Result<_>>()?;
        let pinned = model.computed_starts.iter().filter(|key| is_set(key)).cloned().collect();
        let sizing = Sizing { values, pinned, is_literal: model.sizing.is_literal };
        if sizing == model.sizing {
            break;
        }
        let changed =
            sizing.values.iter().zip(&model.sizing.values).find(|(new, old)| new != old).map(|(new, _)| new.clone());
        model = families::resized(&model, sizing).map_err(|error| match changed {
            Some((key, value)) => Error::of_key(&key, format!("With {key}={}: {error}", exact(value))),
            None => error,
        })?;
    }
    Ok(model)
}

impl Scenario {
    /// Whether the model is written out differently at some values of this parameter.
    pub fn is_sized_by(&self, key: &str) -> bool {
        self.model.sizing.values.iter().any(|(own, _)| own == key)
    }

    /// The scenario at other values of its parameters, with its model written out for those.
    pub(crate) fn sized_for(&self, parameters: &[f64]) -> Result<Self> {
        let p = self.model.with(parameters);
        let value_of = |model: &Model, key: &str| Ok(p.find(key).unwrap_or(model.parameters[model.find(key)?].default));
        let model = fitted(&self.model, value_of, |key| self.model.sizing.pinned.iter().any(|own| own == key))?;
        let carried = |parameter: &crate::language::Parameter| {
            let own = self.model.parameters.iter().zip(parameters).find(|(own, _)| own.key == parameter.key);
            own.filter(|(own, value)| own.default != **value).map_or(parameter.default, |(_, value)| *value)
        };
        Ok(Self { parameters: model.parameters.iter().map(carried).collect(), model, ..self.clone() })
    }
}
