//! Node names and their look-up table.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::GraphError;

/// Distinct names in order of arrival. The table holds indices, so each name is stored once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    list: Vec<String>,
    table: HashTable<usize>,
    hasher: RandomState,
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
                return Err(GraphError::RepeatedNode {
                    node: name.as_ref().to_owned(),
                });
            }
        }
        Ok(names)
    }

    pub(crate) fn list(&self) -> &[String] {
        &self.list
    }

    pub(crate) fn find(&self, name: &str) -> Option<usize> {
        self.table
            .find(self.hasher.hash_one(name), |&index| {
                self.list[index] == name
            })
            .copied()
    }

    pub(crate) fn intern(&mut self, name: &str) -> usize {
        self.find(name).unwrap_or_else(|| {
            let Self {
                list,
                table,
                hasher,
            } = self;
            let index = list.len();
            list.push(name.to_owned());
            table.insert_unique(hasher.hash_one(name), index, |&i| {
                hasher.hash_one(list[i].as_str())
            });
            index
        })
    }
}

impl PartialEq for Names {
    fn eq(&self, other: &Self) -> bool {
        self.list == other.list
    }
}
