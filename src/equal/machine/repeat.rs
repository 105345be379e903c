//! The inner loop of most programs: a function that looks at data which is already there, and calls
//! itself on parts of it. That needs no stack and makes no node, so it can stay in a few registers.

use std::rc::Rc;

use super::{Code, Instruction, Scrutinee};
use crate::term::{DefinitionId, Term};

/// After this many steps the budget gets a look.
const STEPS_AT_A_TIME: u32 = 4096;

/// Follows the `body` of `function`, whose arguments are the `slots`, for as long as it is such a
/// loop. Returns where it got to, and the steps that took.
#[inline(always)]
pub fn repeat<'p>(
    function: DefinitionId,
    body: &'p Rc<Code>,
    slots: &mut [Term],
) -> (&'p Rc<Code>, u32) {
    match slots.len() {
        1 => repeat_over::<1>(function, body, slots),
        2 => repeat_over::<2>(function, body, slots),
        3 => repeat_over::<3>(function, body, slots),
        _ => (body, 0),
    }
}

#[inline(never)]
fn repeat_over<'p, const N: usize>(
    function: DefinitionId,
    body: &'p Rc<Code>,
    slots: &mut [Term],
) -> (&'p Rc<Code>, u32) {
    let mut code = body;
    let mut steps = 0;
    let Some(slots) = slots.first_chunk_mut::<N>() else { return (code, steps) };
    while steps < STEPS_AT_A_TIME {
        while let (cost, Instruction::Case(case)) = code.instruction()
            && let Scrutinee::InSlot = case.scrutinee
            && let Some(branch) = case.by_constructor.get(&slots[case.slot as usize])
        {
            code = branch;
            steps += cost;
        }
        let (cost, Instruction::Call(call)) = code.instruction() else { break };
        let Some(addresses) = call.parts.as_array::<N>() else { break };
        if call.function != function {
            break;
        }
        *slots = std::array::from_fn(
            #[inline(always)]
            |i| addresses[i].get(slots),
        );
        code = body;
        steps += cost;
    }
    (code, steps)
}
