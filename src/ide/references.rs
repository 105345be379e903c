//! Where a name is used, over the open files and the project.

use super::Document;
use super::resolve::{ResolvedFile, Uses};
use crate::source::Location;

pub struct Reference {
    pub location: Location,
    /// Whether the name is bound or declared here, rather than used.
    pub is_binding: bool,
}

/// Every place that may mean what the name at the cursor does. `None` if that means nothing.
pub fn references(document: &Document, offset: u32) -> Option<Vec<Reference>> {
    let own = ResolvedFile::of_document(document)?;
    let occurrence = own.name_at(offset)?;
    let name = document.source.slice(occurrence.span);
    let target = own.resolve(occurrence).pop()?;
    let mut references = Vec::new();
    for file in own.with_others_that_see(&target, &[name]) {
        let Uses { sure, doubtful } = file.uses(name, &target);
        for found in sure.into_iter().chain(doubtful) {
            let location = file.source.at(found.span);
            references.push(Reference { location, is_binding: found.is_binding() });
        }
    }
    Some(references)
}
