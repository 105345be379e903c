//! Breaking a message into lines. A long term breaks where it is least deeply nested, and by
//! preference after an arrow or an equals sign.

/// In a narrower terminal, lines are left to run over.
const MIN_WIDTH: usize = 30;

/// `text`, which starts after `used` columns, with lines that continue another indented by `hang`.
pub fn wrap(text: &str, used: usize, hang: usize, width: usize) -> String {
    let lines = text.split('\n').map(|line| wrap_line(line, used, hang, width.max(MIN_WIDTH)));
    lines.collect::<Vec<_>>().join("\n")
}

/// `text`, with an ellipsis in place of what does not fit.
pub fn clip(text: &str, width: usize) -> String {
    let mut starts = text.char_indices().skip(width - 2);
    match (starts.next(), starts.nth(1)) {
        (Some((end, _)), Some(_)) if text.ends_with('`') => format!("{}…`", &text[..end]),
        _ => text.to_owned(),
    }
}

fn wrap_line(line: &str, used: usize, hang: usize, width: usize) -> String {
    if used.saturating_add(line.len()) <= width {
        return line.to_owned();
    }
    let chars: Vec<char> = line.chars().collect();
    let indent = chars.iter().take_while(|&&c| c == ' ').count();
    let costs = costs(&chars);
    let hang = (indent + hang).min(width / 2);
    let mut wrapped = String::new();
    let mut start = 0;
    let mut room = width.saturating_sub(used).max(1);
    while chars.len() - start > room {
        let is_space = |at: &usize| chars[*at] == ' ' && *at > indent;
        let late = (start + room / 2..=start + room).rev().filter(is_space);
        let early = || (start + 1..start + room).rev().find(is_space);
        let overlong = || (start + room..chars.len()).find(is_space);
        let Some(end) = late.min_by_key(|&at| costs[at]).or_else(early).or_else(overlong) else {
            break;
        };
        wrapped.extend(&chars[start..end]);
        wrapped += &format!("\n{:hang$}", "");
        start = end + 1;
        room = width - hang;
    }
    wrapped.extend(&chars[start..]);
    wrapped
}

/// How bad it is to break the line at each character.
fn costs(chars: &[char]) -> Vec<usize> {
    let mut in_code = false;
    let mut depth = 0_usize;
    let mut previous = ' ';
    let mut costs = Vec::with_capacity(chars.len());
    for &c in chars {
        match c {
            '`' => in_code = !in_code,
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        let follows_operator = matches!(previous, '>' | '=' | '*' | ',' | ';' | '|' | '.');
        let within_code = if follows_operator { 1 } else { 2 };
        costs.push(2 * depth + if in_code || depth > 0 { within_code } else { 0 });
        previous = c;
    }
    costs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_term_breaks_after_its_outermost_arrows() {
        let goal = "the goal is `(f : Nat -> Nat) -> (m : Nat) -> f (plus m m) = f (mult 2 m)`";
        let lines =
            "the goal is `(f : Nat -> Nat) ->\n  (m : Nat) -> f (plus m m) =\n  f (mult 2 m)`";
        assert_eq!(wrap(goal, 0, 2, 40), lines);
        assert_eq!(wrap(goal, 0, 2, usize::MAX), goal);
    }

    #[test]
    fn a_word_that_is_too_long_stays_whole() {
        let word = "é".repeat(50);
        assert_eq!(wrap(&format!("a {word} b"), 99, 2, 30), format!("a\n  {word}\n  b"));
    }
}
