//! Messages about a form that can only be checked, where its type had to be inferred.

use super::Explainer;
use crate::diagnostic::wording::list;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::syntax::around;
use crate::syntax::ast::{CaseStyle, Expr, ExprKind, Ident};
use crate::syntax::lexer::Kind;

impl Explainer<'_, '_> {
    pub(super) fn cannot_infer(&self, expr: &Expr, lacks_signature: bool) -> Diagnostic {
        let (what, span) = match expr.kind {
            ExprKind::Lambda(binder, _) => {
                ("a function", Span::new(expr.span.start, binder.span.end))
            }
            ExprKind::Case(case) if case.style == CaseStyle::LetPair => {
                ("a `let` on a pair", case.head)
            }
            ExprKind::Case(case) => ("a `case`", case.head),
            ExprKind::Refl => ("`Refl`", expr.span),
            ExprKind::Subst(..) => ("a `subst`", expr.span),
            ExprKind::Contra(_) => ("a `contra`", expr.span),
            ExprKind::Hole(_) => ("a hole", expr.span),
            _ => ("this", expr.span),
        };
        let (before, after) = self.neighbours(expr.span);
        let is_applied =
            matches!(after, Some(Kind::Name | Kind::Numeral | Kind::OpenParen | Kind::OpenBracket));
        let help = match expr.kind {
            ExprKind::Refl if is_applied => "`Refl` takes no arguments".to_owned(),
            ExprKind::Refl if before == Some(Kind::By) => {
                "in `subst a by p`, the equation `p` comes last, and `a` is what it helps to \
                 check; `Refl` as `p` would teach nothing"
                    .to_owned()
            }
            ExprKind::Refl if before == Some(Kind::Contra) => {
                "`contra` needs a proof that has been assumed, as in `\\p. contra p`".to_owned()
            }
            ExprKind::Hole(_) if is_applied => {
                "a hole takes no arguments: let it stand for the whole call".to_owned()
            }
            _ => self.annotation_help(expr.span, lacks_signature),
        };
        self.error(Code::CannotInfer, span, format!("the type of {what} cannot be inferred"))
            .help(help)
    }

    pub(super) fn cannot_infer_constructor(
        &self,
        name: Ident,
        lacks_signature: bool,
    ) -> Diagnostic {
        let written = self.excerpt(name.span).unwrap_or(name.name);
        let message = format!("the type of `{written}` cannot be inferred");
        let diagnostic = self.error(Code::CannotInfer, name.span, message);
        let is_pair = name.name == "Prod" && written != "Prod";
        let reason = match &self.owners_of(name.name)[..] {
            [] => {
                let help = "numerals need a type with `Zero` and `Succ`: add `import Nat`";
                return self.offer_import(diagnostic.help(help), "Nat");
            }
            _ if is_pair && self.neighbours(name.span).0 == Some(Kind::Case) => {
                let help = "to look at two values, put a second `case` in each branch; or say the \
                            pair's type, `((a, b) : A * B)`";
                return diagnostic.help(help);
            }
            _ if is_pair => {
                "a pair does not say whether its second type depends on its first".into()
            }
            [only] => format!("it builds a {only}, but does not say with which parameters"),
            owners => format!("it could build a {}", list(owners, "or a")),
        };
        diagnostic.note(reason).help(self.annotation_help(name.span, lacks_signature))
    }

    fn annotation_help(&self, span: Span, lacks_signature: bool) -> String {
        let before: Vec<_> = around::before(self.source, span).take(3).collect();
        match before[..] {
            [equals, name, keyword] if (keyword.kind, equals.kind) == (Kind::Let, Kind::Equals) => {
                let name = self.source.slice(name.span);
                format!("say its type with an annotation, `let {name} = (a : A) in`")
            }
            _ if lacks_signature => format!(
                "give `{0}` a signature above it, `{0} : A`, or say its type with an annotation, \
                 `(a : A)`",
                self.owner
            ),
            _ => "say its type with an annotation, `(a : A)`".to_owned(),
        }
    }
}
