//! Readers and writers for networks, labels and distance tables.
