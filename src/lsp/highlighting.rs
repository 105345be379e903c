//! Semantic tokens. They cover keywords and comments too, so an editor needs no grammar.

use lsp_types::{self as lsp, SemanticToken, SemanticTokenType as Type};
use rustc_hash::FxHashMap;

use super::workspace::Workspace;
use crate::check::Target;
use crate::source::Span;
use crate::syntax::lexer::{self, Kind};
use crate::term::Global;

const TYPES: [Type; 10] = [
    Type::KEYWORD,
    Type::COMMENT,
    Type::NUMBER,
    Type::OPERATOR,
    Type::MACRO,
    Type::TYPE,
    Type::ENUM_MEMBER,
    Type::FUNCTION,
    Type::VARIABLE,
    Type::NAMESPACE,
];

pub fn legend() -> lsp::SemanticTokensLegend {
    lsp::SemanticTokensLegend { token_types: TYPES.into(), token_modifiers: Vec::new() }
}

pub fn tokens(
    workspace: &Workspace,
    params: lsp::SemanticTokensParams,
) -> Option<lsp::SemanticTokensResult> {
    let (document, analysis) = workspace.get(&params.text_document.uri)?;
    let (source, (module, index)) = (&document.source, analysis.module()?);
    let resolved: FxHashMap<Span, Target> = index.names.iter().copied().collect();
    let meaning = |span: Span| {
        resolved
            .get(&span)
            .copied()
            .or_else(|| module.scope.meanings(source.slice(span)).next().map(Target::Global))
    };

    let (mut data, mut written_to) = (Vec::new(), 0);
    for token in lexer::tokens(source.text()) {
        let ty = match token.kind {
            Kind::Name if module.name == Some(token.span) => Type::NAMESPACE,
            Kind::Name => match meaning(token.span) {
                Some(Target::Global(Global::Definition(_))) => Type::FUNCTION,
                Some(Target::Global(Global::Datatype(_))) => Type::TYPE,
                Some(Target::Global(Global::Constructor(_))) => Type::ENUM_MEMBER,
                Some(Target::Module(_)) => Type::NAMESPACE,
                Some(Target::Local(_)) | None => Type::VARIABLE,
            },
            Kind::TrustMe | Kind::PrintMe => Type::MACRO,
            Kind::Comment | Kind::UnclosedComment => Type::COMMENT,
            Kind::Numeral => Type::NUMBER,
            Kind::Lambda
            | Kind::Arrow
            | Kind::Dot
            | Kind::Colon
            | Kind::Equals
            | Kind::Star
            | Kind::Bar => Type::OPERATOR,
            kind if kind.is_keyword() => Type::KEYWORD,
            _ => continue,
        };
        let token_type = TYPES.iter().position(|known| *known == ty)? as u32;
        // Not every editor takes a token of several lines, so a comment is sent line by line.
        let mut start = token.span.start;
        for line in source.slice(token.span).split('\n') {
            if !line.is_empty() {
                let passed = source.slice(Span::new(written_to, start));
                let units = |text: &str| text.encode_utf16().count() as u32;
                let (delta_line, delta_start) =
                    (passed.matches('\n').count() as u32, units(passed.rsplit('\n').next()?));
                data.push(SemanticToken {
                    delta_line,
                    delta_start,
                    length: units(line),
                    token_type,
                    token_modifiers_bitset: 0,
                });
                written_to = start;
            }
            start += line.len() as u32 + 1;
        }
    }
    Some(lsp::SemanticTokens { result_id: None, data }.into())
}
