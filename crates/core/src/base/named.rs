//! Values by name.

use serde::{Serialize, Serializer};

/// Values by name, in a fixed order. In JSON it is an object.
#[derive(Clone, Debug, PartialEq)]
pub struct Named<T>(pub Vec<(String, T)>);

impl<T> Named<T> {
    pub(crate) fn new<'a>(keys: impl IntoIterator<Item = &'a String>, values: impl IntoIterator<Item = T>) -> Self {
        Self(keys.into_iter().cloned().zip(values).collect())
    }

    pub fn get(&self, key: &str) -> Option<&T> {
        self.0.iter().find(|(own, _)| own == key).map(|(_, value)| value)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<T> Default for Named<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Serialize> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}
