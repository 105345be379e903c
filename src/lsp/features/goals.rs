//! Asking the checker: the goal at the cursor, the type of a selection, the value of an expression.

use std::sync::Arc;

use bumpalo::Bump;
use serde_json::{Value, json};

use super::navigation::{name_at, word_at};
use super::{Answer, Context, Reply, ask};
use crate::check::{Evaluation, Found, Request, Want, in_its_column};
use crate::diagnostic::{Diagnostic, Hole};
use crate::lsp::analysis::{Meaning, words};
use crate::lsp::protocol::{Error, Result};
use crate::lsp::session::{Inquiry, State, Stop};
use crate::lsp::text::Text;
use crate::source::{Origin, Source, Span};
use crate::syntax::lexer::{self, Kind};
use crate::syntax::{Parser, layout};

fn goal_object(text: &Text, span: Span, hole: &Hole, is_hole: bool) -> Value {
    let context = hole.context.iter().map(
        |it| json!({ "name": it.name, "type": it.ty, "relevant": it.relevant, "value": it.value }),
    );
    json!({
        "range": text.range(span),
        "isHole": is_hole,
        "definition": hole.definition,
        "goal": hole.goal,
        "reducedGoal": hole.reduced_goal,
        "context": Value::from_iter(context),
    })
}

pub fn holes(cx: &Context) -> Result<Reply> {
    let findings = cx.analysis().findings().into_iter();
    let goals =
        findings.filter_map(|it| Some(goal_object(cx.text(), it.span, it.hole.as_ref()?, true)));
    Ok(Value::from_iter(goals).into())
}

pub fn goal(cx: &Context) -> Result<Reply> {
    let (text, offset) = (Arc::clone(cx.text()), cx.offset()?);
    if let Some((span, hole)) = cx.analysis().hole_at(offset) {
        return Ok(goal_object(&text, span, hole, true).into());
    }
    let mut entries = cx.analysis().entries.iter();
    if !entries.any(|entry| entry.declaration.is_some() && entry.span.touches(offset)) {
        return Ok(Value::Null.into());
    }
    // Editors ask this at every move of the cursor, so it never starts slow work.
    let question = Box::new(move |inquiry: &Inquiry| {
        Ok(match inquiry.look(&text.source, Span::new(offset, offset), Want::Goal)? {
            Some(Found::Goal(span, hole)) => goal_object(&text, span, &hole, false),
            _ => Value::Null,
        })
    });
    Ok(Reply::Ask { question, otherwise: Some(Value::Null) })
}

pub fn type_of(cx: &Context) -> Result<Reply> {
    let (text, selection) = (Arc::clone(cx.text()), cx.span()?);
    let span = match cx.analysis().hole_at(selection.start) {
        Some((span, _)) if selection.start == selection.end => Some(span),
        _ if cx.document.is_tartlet => Some(selection),
        _ if selection.start == selection.end => word_at(&text, selection.start),
        _ => expression_in(&text.source, selection),
    };
    let Some(span) = span else { return Ok(Value::Null.into()) };
    let typed = move |text: &Text, ty: Option<&str>| {
        json!(ty.map(|ty| json!({ "range": text.range(span), "type": ty })))
    };
    if let Some((_, hole)) = cx.analysis().hole_at(span.start).filter(|(at, _)| *at == span) {
        return Ok(typed(&text, Some(&hole.goal)).into());
    }
    let want = match name_at(cx, span.start) {
        Some((at, Meaning::Local(_))) if at == span => Want::Local,
        _ => Want::Type,
    };
    ask(move |inquiry| {
        let ty = match inquiry.look(&text.source, span, want.clone())? {
            Some(Found::Local { ty, .. }) => Some(ty),
            Some(Found::Type(ty)) => ty,
            _ if want == Want::Local => None,
            // It is in no expression: it is the name being declared, or it is Tartlet.
            _ => {
                let expression = in_its_column(&text.source, span);
                let result = at_top(inquiry, span.start, &expression, Request::Type)?;
                result["results"][0]["type"].as_str().map(str::to_owned)
            }
        };
        Ok(typed(&text, ty.as_deref()))
    })
}

/// The span of the expression that is selected, without spaces or parentheses around it.
fn expression_in(source: &Source, selection: Span) -> Option<Span> {
    let alone = Source::new("", Origin::Typed, &in_its_column(source, selection));
    let padding = alone.text().len() as u32 - (selection.end - selection.start);
    let parser = Parser { source: &alone, arena: &Bump::new() };
    let span = parser.expression(&layout::expression(alone.text())).ok()?.span;
    Some(Span::new(selection.start + span.start - padding, selection.start + span.end - padding))
}

pub fn evaluate(cx: &Context) -> Result<Reply> {
    let (text, end) = (Arc::clone(cx.text()), cx.text().source.text().len() as u32 + 1);
    let input = Text::new("", "<input>", Origin::Typed, cx.string("expression")?);
    if let Some(fault) = input.fault() {
        return Err(Error::refusal(Diagnostic::unreadable("<input>", &fault).message));
    }
    let expression = input.source.text().to_owned();
    let offset = if cx.params["position"].is_null() { end } else { cx.offset()? };

    // A definition does not unfold in its own body, so that scope is used only if it is needed.
    let entry = cx.analysis().entries.iter().find(|entry| entry.span.touches(offset));
    let names = entry.iter().flat_map(|entry| &entry.names);
    let locals: Vec<&str> = names
        .filter(|(_, meaning)| matches!(meaning, Meaning::Local(_)))
        .map(|(span, _)| text.source.slice(*span))
        .collect();
    let is_local = lexer::tokens(&expression)
        .any(|token| token.kind == Kind::Name && locals.contains(&&expression[token.span.range()]));
    ask(move |inquiry| {
        if is_local {
            let (cursor, want) = (Span::new(offset, offset), Want::Value(expression.clone()));
            if let Some(Found::Value(value, diagnostics)) =
                inquiry.look(&text.source, cursor, want)?
            {
                return outcome(inquiry, offset, Vec::from_iter(value.map(result)), &diagnostics);
            }
        }
        at_top(inquiry, end, &expression, Request::Normal)
    })
}

/// Evaluates in the scope after the declaration at `offset`.
fn at_top(inquiry: &Inquiry, offset: u32, expression: &str, request: Request) -> Answer {
    let (source, state) =
        (Source::new("<input>", Origin::Typed, expression), inquiry.state_after(offset)?);
    let (results, diagnostics) = inquiry.run(|| match state {
        State::Tartlet(mut program) => {
            let (outputs, diagnostics) = program.run(&source);
            let results = outputs
                .iter()
                .map(|it| json!({ "value": it.value, "type": it.ty, "text": it.to_string() }));
            (results.collect(), diagnostics)
        }
        State::Pi(mut pi) => {
            let (parser, checker) =
                (Parser { source: &source, arena: &Bump::new() }, &mut pi.module.checker);
            let expr = match parser.expression(&layout::expression(expression)) {
                Ok(expr) => expr,
                Err(error) => return (Vec::new(), vec![*error]),
            };
            checker.take_findings();
            let value = checker.evaluate_fully(&pi.modules.globals, &source, expr, request);
            (Vec::from_iter(value.map(result)), checker.take_findings())
        }
    })?;
    outcome(inquiry, offset, results, &diagnostics)
}

fn result(Evaluation { value, ty }: Evaluation) -> Value {
    json!({ "value": value, "type": ty, "text": format!("{value} : {ty}") })
}

fn outcome(inquiry: &Inquiry, offset: u32, results: Vec<Value>, found: &[Diagnostic]) -> Answer {
    let mut errors: Vec<String> = found.iter().filter(|it| it.is_error()).map(words).collect();
    if results.is_empty() && errors.is_empty() {
        if !inquiry.is_exact_at(offset) {
            return Err(Stop::TooEarly);
        }
        errors.push(match inquiry.job().is_tartlet {
            true => "this has no value: it is a definition, or uses one that did not check".into(),
            false => "this uses something that did not check".into(),
        });
    }
    Ok(json!({ "results": results, "errors": errors }))
}
