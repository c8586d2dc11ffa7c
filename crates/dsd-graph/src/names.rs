//! Node names and their look-up table.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::GraphError;

/// Distinct names in order of arrival.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    list: Vec<String>,
    table: HashTable<(Tag, usize)>,
    hasher: RandomState,
}

/// A name of up to seven bytes with its length, or else the hash of a longer one. Among a million names
/// each pointer followed is a cache miss, and a tag saves two of the three.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Tag(u64);

impl Tag {
    const HASHED: u64 = 1 << 63;

    fn new(name: &str, hasher: &RandomState) -> Self {
        Self(match name.len() {
            length @ 0..8 => name
                .bytes()
                .fold(length as u64, |packed, byte| packed << 8 | u64::from(byte)),
            _ => hasher.hash_one(name) | Self::HASHED,
        })
    }

    fn is_whole_name(self) -> bool {
        self.0 & Self::HASHED == 0
    }
}

impl Names {
    /// `0`, `1`, ... for nodes that came with no name.
    pub(crate) fn numbered(count: usize) -> Self {
        let mut names = Self::default();
        for index in 0..count {
            names.intern(&index.to_string());
        }
        names
    }

    pub(crate) fn distinct(
        list: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, GraphError> {
        let mut names = Self::default();
        for (index, name) in list.into_iter().enumerate() {
            if names.intern(name.as_ref()) != index {
                let node = name.as_ref().to_owned();
                return Err(GraphError::RepeatedNode { node });
            }
        }
        Ok(names)
    }

    pub(crate) fn list(&self) -> &[String] {
        &self.list
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        let tag = Tag::new(name, &self.hasher);
        let matches = |&(other, index): &(Tag, usize)| {
            other == tag && (tag.is_whole_name() || self.list[index] == name)
        };
        Some(self.table.find(self.hasher.hash_one(tag), matches)?.1)
    }

    pub(crate) fn intern(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| {
            let (index, hasher) = (self.list.len(), &self.hasher);
            self.list.push(name.to_owned());
            let entry = (Tag::new(name, hasher), index);
            let hash = |(tag, _): &(Tag, usize)| hasher.hash_one(tag);
            self.table.insert_unique(hash(&entry), entry, hash);
            index
        })
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.list == other.list
    }
}
