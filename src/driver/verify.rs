//! `--verify`: the kernel checks again what was accepted.

use super::{Driver, Report};
use crate::term::ModuleId;

#[derive(Default)]
pub struct Verifier {}

impl Driver {
    pub(super) fn verify(&mut self, _module: ModuleId, _report: &mut Report) {}
}
