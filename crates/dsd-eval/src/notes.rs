//! Notes are typed inside the crate. Each result also gives them as plain text.

use dsd_progress::Note;

pub(crate) fn as_text(notes: &[Note]) -> Vec<String> {
    notes.iter().map(Note::to_string).collect()
}
