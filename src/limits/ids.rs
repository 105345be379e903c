//! moniker numbers variables from one 32-bit counter, which all threads share and which wraps.
//!
//! Variables are free only while their declaration is being checked; in a finished term they are
//! positions. So the wrap is harmless unless the counter goes all the way round within one
//! declaration, and an [`Odometer`] stops the declaration before it does.

use std::hash::{Hash, Hasher};

use moniker::FreeVar;

/// Short of 2³² by far more than all threads can draw between two readings.
const NEARLY_ROUND: u64 = 4_000_000_000;

/// The number of a variable.
#[inline]
pub fn number<N>(x: &FreeVar<N>) -> u32 {
    /// moniker keeps it private, but does hash it.
    struct Reader(u32);
    impl Hasher for Reader {
        fn finish(&self) -> u64 {
            self.0.into()
        }
        fn write(&mut self, bytes: &[u8]) {
            self.0 = bytes.try_into().map_or(0, u32::from_ne_bytes);
        }
    }
    let mut reader = Reader(0);
    x.unique_id.hash(&mut reader);
    reader.0
}

/// How far the counter has gone since the first reading.
#[derive(Default)]
pub(super) struct Odometer {
    last: Option<u32>,
    travelled: u64,
}

impl Odometer {
    /// Whether a new variable may soon get the number of one that is in use.
    pub fn is_nearly_round(&mut self) -> bool {
        self.read(number(&FreeVar::<()>::fresh_unnamed()))
    }

    fn read(&mut self, now: u32) -> bool {
        let last = self.last.replace(now).unwrap_or(now);
        self.travelled += u64::from(now.wrapping_sub(last));
        self.travelled > NEARLY_ROUND
    }
}

#[test]
fn a_wrap_is_passed_over_and_a_whole_round_is_not() {
    let mut odometer = Odometer::default();
    let readings = [u32::MAX - 5, u32::MAX, 3, 1 << 31, 3 << 30, u32::MAX - 1000];
    assert_eq!(readings.map(|now| odometer.read(now)), [false, false, false, false, false, true]);
}
