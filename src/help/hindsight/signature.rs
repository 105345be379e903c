//! Errors in a definition whose cause is in its signature.

use super::{Earlier, Failed};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::ast::DeclarationKind;
use crate::syntax::lexer::{Kind, Token};
use crate::term::{Globals, Node, Relevance};

/// A definition that seems to have no signature may have one under a name that is spelt otherwise.
pub fn point_out_signature(failed: &Failed, earlier: &Earlier, error: &mut Diagnostic) {
    let is_unsigned = failed.kind == DeclarationKind::Definition && failed.declared.is_none();
    if let Some(above) = &earlier.above
        && is_unsigned
        && error.code == Code::CannotInfer
        && above.kind == DeclarationKind::Signature
        && above.lacks_definition
    {
        let label = format!("this signature is for `{}`, and not `{}`", above.name, failed.name);
        error.related.push((failed.parser.source.at(above.name_span), label));
        error.replace_help("a signature and its definition have the very same name");
    }
}

/// `A --> B` is `A` and a comment.
pub fn point_out_long_arrow(globals: &Globals, failed: &Failed, error: &mut Diagnostic) {
    let Some(name) = failed.declared.map(|id| &globals[id].location) else { return };
    let line = name.source.line(name.source.line_index(name.span.start));
    if let Some(at) = name.source.slice(line).find("--")
        && name.source.slice(line)[at..].starts_with("-->")
    {
        let arrow = Span::of(line.start as usize + at..line.start as usize + at + "-->".len());
        error
            .related
            .push((name.source.at(arrow), "this starts a comment; the arrow is `->`".into()));
    }
}

/// `[A] -> B` is a function type here too, so a list type goes unnoticed until the definition.
pub fn point_out_list_type(globals: &Globals, failed: &Failed, error: &mut Diagnostic) {
    if failed.kind == DeclarationKind::Signature
        && let Some(at) = error.location()
        && let [before, open, name, close] = *surroundings(failed, at.span)
        && (open.kind, close.kind) == (Kind::OpenBracket, Kind::CloseBracket)
        && !before.kind.can_end_expression()
    {
        return error.add_fact(not_a_list(failed.parser.source.slice(name.span)));
    }
    if !matches!(error.code, Code::WrongBrackets | Code::IrrelevantVariable) {
        return;
    }
    let Some(id) = failed.declared else { return };
    let mut ty = &globals[id].ty;
    while let Node::Pi(relevance, domain, range) = ty.node() {
        let element = match domain.node() {
            Node::TyCon(datatype, parameters) if parameters.is_empty() => &*globals[*datatype].name,
            Node::Var(_) => "A",
            _ => "",
        };
        let is_nameless = range.unsafe_pattern.0.pretty_name.is_none();
        if *relevance == Relevance::Irrelevant && is_nameless && !element.is_empty() {
            return error.add_fact(not_a_list(element));
        }
        ty = &range.unsafe_body;
    }
}

/// The token at `span`, with the two before it and the one after.
fn surroundings<'a>(failed: &Failed<'a>, span: Span) -> &'a [Token] {
    failed.item.tokens.windows(4).find(|tokens| tokens[2].span == span).unwrap_or_default()
}

fn not_a_list(element: &str) -> String {
    format!(
        "in the signature, `[{element}]` is an irrelevant argument; the type of lists is \
         `List {element}`"
    )
}
