//! Checks statements, functions and the shader itself.

use super::checker::{Checker, Frame, MOST_CELLS};
use super::convert::{ANY, typed, zero};
use crate::osl::source::{Outcome, Span};
use crate::osl::syntax::{self, Declaration, Name, StatementKind as Written};
use crate::osl::tree::{
    AssignmentForm, Effects, Expression, ExpressionKind, Function, Jump, LOG, Loop, Module, ShaderParameter, Statement,
    VariableId,
};
use crate::osl::types::{Struct, Type};

/// The most levels to which structs may nest.
const MOST_DEPTH: usize = 32;

/// The functions that print.
pub const MESSAGES: [&str; 3] = ["printf", "warning", "error"];

impl Checker {
    /// Checks the standard library, and opens a scope for a shader's own file.
    pub fn with_library(statements: &[syntax::Statement]) -> Outcome<Self> {
        let mut checker = Self::new();
        checker.file(statements)?;
        checker.scopes.push(Default::default());
        checker.inputs.clear();
        checker.work = 0;
        Ok(checker)
    }

    /// Checks a shader's file, whose first position is `start`.
    pub fn into_module(mut self, statements: &[syntax::Statement], start: Span) -> Outcome<Module> {
        let Some(module) = self.file(statements)? else {
            return start.fail_with("the file has no shader", "add `shader name(output float Fac = 0) { … }`");
        };
        Ok(Module { functions: self.functions, variables: self.variables, warnings: self.warnings, ..module })
    }

    /// Checks the functions and structs of a file, and gives its shader if it has one.
    fn file(&mut self, statements: &[syntax::Statement]) -> Outcome<Option<Module>> {
        let mut module = None;
        for statement in statements {
            match &statement.kind {
                Written::Shader(shader) if module.is_none() => module = Some(self.shader(shader)?),
                Written::Shader(_) => {
                    return statement
                        .span
                        .fail_with("a file can have only one shader", "move this one to a file of its own");
                }
                Written::Function(_) | Written::Struct(..) => drop(self.statement(statement)?),
                Written::Block(nothing) if nothing.is_empty() => {}
                _ => {
                    return statement.span.fail_with(
                        "only functions, structs and the shader can stand here",
                        "move it into one, or use `#define`",
                    );
                }
            }
        }
        Ok(module)
    }

    /// Checks the shader: its parameters with their defaults, and then its body.
    fn shader(&mut self, shader: &syntax::Function) -> Outcome<Module> {
        self.frame = Some(Frame { name: "".into(), result: Type::Void, is_in_loop: false, has_return: false });
        self.scoped(|checker| {
            let mut parameters = Vec::new();
            for declaration in &shader.parameters {
                let (variable, default) = checker.variable_with_value(declaration)?;
                let Declaration { name, help, is_output, .. } = declaration;
                let r#type = default.r#type.clone();
                checker.inputs.extend((!is_output).then_some(variable));
                parameters.push(ShaderParameter {
                    name: name.to_string(),
                    help: help.clone(),
                    r#type,
                    is_output: *is_output,
                    variable,
                    default,
                });
            }
            let body = checker.block(shader.body.as_deref().unwrap_or_default())?;
            Ok(Module {
                name: shader.name.to_string(),
                parameters,
                body,
                functions: Vec::new(),
                variables: Vec::new(),
                warnings: Vec::new(),
            })
        })
    }

    /// Checks a function, and adds it to the overloads of its name.
    fn function(&mut self, written: &syntax::Function, span: Span) -> Outcome<()> {
        // Outside the standard library, a declaration without a body adds nothing.
        if written.body.is_none() && !span.is_in_library() {
            return Ok(());
        }

        // Check the body in a frame of its own, which collects its effects.
        let result = self.named_type(&written.result, span)?;
        let outer_frame = self.frame.replace(Frame {
            name: written.name.clone(),
            result: result.clone(),
            is_in_loop: false,
            has_return: false,
        });
        let outer_effects = std::mem::take(&mut self.effects);

        let (parameters, body, first_local) = self.scoped(|checker| {
            let mut parameters = Vec::new();
            for declaration in &written.parameters {
                let parameter = checker.declare(declaration, checker.declared_type(declaration)?)?;
                checker.effects.written.extend(declaration.is_output.then_some(parameter));
                checker.inputs.extend((!declaration.is_output).then_some(parameter));
                parameters.push(parameter);
            }
            let first_local = checker.variables.len();
            Ok((parameters, written.body.as_ref().map(|body| checker.block(body)).transpose()?, first_local))
        })?;

        let mut effects = self.end_effects(outer_effects, first_local);
        effects.reads_text |=
            body.is_none() && (result == Type::Text || ["getchar", "stoi", "stof", "strlen"].contains(&&*written.name));
        if body.is_none() && MESSAGES.contains(&&*written.name) {
            effects.written.insert(LOG);
        }
        let has_return = std::mem::replace(&mut self.frame, outer_frame).is_some_and(|frame| frame.has_return);
        if !has_return && result != Type::Void && !span.is_in_library() {
            return span.fail_with(format!("`{}` never returns its `{result}`", written.name), "add a `return`");
        }
        self.inputs.retain(|input| !parameters.contains(input));

        // Only now is the function known, so it cannot call itself.
        self.functions.push(
            Function {
                name: written.name.to_string(),
                result,
                parameters,
                takes_more: written.takes_more,
                body,
                effects,
            }
            .into(),
        );
        let id = self.functions.len() - 1;
        self.scope().functions.entry(written.name.clone()).or_default().push(id);
        Ok(())
    }

    /// Goes back to the `outer` effects, and gives the inner ones as far as they are seen from outside.
    fn end_effects(&mut self, outer: Effects, first_local: VariableId) -> Effects {
        let mut inner = std::mem::replace(&mut self.effects, outer);
        inner.written.retain(|&variable| variable < first_local);
        inner
    }

    /// Checks a struct's fields and size, and declares its type.
    fn structure(&mut self, name: &Name, declarations: &[Declaration], span: Span) -> Outcome<()> {
        let field = |declaration: &Declaration| Ok((declaration.name.to_string(), self.sized_type(declaration)?));
        let fields: Vec<_> = declarations.iter().map(field).collect::<Outcome<_>>()?;
        let types = || fields.iter().map(|(_, r#type)| r#type);
        let size = types().map(Type::size).sum();
        let depth = 1 + types().map(Type::depth).max().unwrap_or_default();
        if !(1..=MOST_CELLS).contains(&size) || depth > MOST_DEPTH {
            return span
                .fail(format!("a struct must hold 1 to {MOST_CELLS} numbers, at most {MOST_DEPTH} structs deep"));
        }

        let structure =
            Struct { name: name.to_string(), size, depth, has_closure: types().any(Type::has_closure), fields };
        self.scope().structs.insert(name.clone(), Type::Struct(structure.into()));
        Ok(())
    }

    /// The type of a variable or a field, which unlike a parameter needs a length if it is an array.
    fn sized_type(&self, declaration: &Declaration) -> Outcome<Type> {
        match self.declared_type(declaration)? {
            Type::Array(_, None) => {
                declaration.span.fail_with("this array needs a length", "write it between the brackets")
            }
            sized => Ok(sized),
        }
    }

    /// Declares a variable, and checks its first value. Without one, it starts at zero.
    fn variable_with_value(&mut self, declaration: &Declaration) -> Outcome<(VariableId, Expression)> {
        let r#type = self.sized_type(declaration)?;

        // The name is not declared until after its value, which may read an outer variable of that name.
        let value = match &declaration.value {
            Some(value) => self.expression(value, &r#type).and_then(|value| self.assignable(value, &r#type))?,
            None => zero(r#type.clone(), declaration.span),
        };
        Ok((self.declare(declaration, r#type)?, value))
    }

    fn block(&mut self, statements: &[syntax::Statement]) -> Outcome<Vec<Statement>> {
        self.scoped(|checker| {
            let mut checked = Vec::new();
            for statement in statements {
                checked.extend(checker.statement(statement)?);
            }
            Ok(checked)
        })
    }

    fn statement(&mut self, statement: &syntax::Statement) -> Outcome<Vec<Statement>> {
        let span = statement.span;
        let checked = match &statement.kind {
            Written::Expression(expression) => Statement::Expression(self.expression(expression, ANY)?),
            Written::Variables(declarations) => {
                let declare =
                    |each| self.variable_with_value(each).map(|(variable, value)| Statement::Declare(variable, value));
                return declarations.iter().map(declare).collect();
            }
            Written::Function(function) => return self.function(function, span).map(|()| Vec::new()),
            Written::Struct(name, fields) => return self.structure(name, fields, span).map(|()| Vec::new()),
            Written::Shader(_) => {
                return span.fail_with("a shader cannot stand inside another", "close the braces before it");
            }
            Written::Block(statements) => Statement::Block(self.block(statements)?),
            Written::If(condition, yes, no) => {
                // As with oslc, only braces open a scope.
                let condition = self.condition(condition)?;
                let yes = self.statement(yes)?;
                let no = no.as_ref().map(|no| self.statement(no)).transpose()?.unwrap_or_default();
                let (mut statements, [yes, no]) = hoist_declarations([yes, no]);
                statements.push(Statement::If(condition, yes, no));
                return Ok(statements);
            }
            Written::Loop(written) => self.scoped(|checker| checker.repetition(written, span))?,
            Written::Break | Written::Continue if !self.frame.as_ref().is_some_and(|frame| frame.is_in_loop) => {
                return span.fail_with("this stands in no loop", "to leave a function, write `return`");
            }
            Written::Break => Statement::Jump(Jump::Break, None),
            Written::Continue => Statement::Jump(Jump::Continue, None),
            Written::Return(value) => {
                let result = self.frame.as_ref().map_or(Type::Void, |frame| frame.result.clone());
                if value.is_none() && result != Type::Void {
                    return span
                        .fail_with(format!("this has to return a `{result}`"), "write the value after `return`");
                }
                self.frame.iter_mut().for_each(|frame| frame.has_return = true);
                Statement::Jump(Jump::Return, value.as_ref().map(|value| self.value(value, &result)).transpose()?)
            }
        };
        Ok(vec![checked])
    }

    /// Checks a loop. It becomes a block of its start, and of the loop proper.
    fn repetition(&mut self, written: &syntax::Loop, span: Span) -> Outcome<Statement> {
        let mut statements = written.start.as_ref().map(|start| self.statement(start)).transpose()?.unwrap_or_default();

        // Collect the effects of all that repeats: the condition, the step and the body.
        let was_in_loop = self.frame.as_ref().is_some_and(|frame| frame.is_in_loop);
        let outer_effects = std::mem::take(&mut self.effects);
        let first_local = self.variables.len();
        self.frame.iter_mut().for_each(|frame| frame.is_in_loop = true);

        let always = typed(ExpressionKind::Int(1), Type::Int, span);
        let condition = written.condition.as_ref().map_or(Ok(always), |condition| self.condition(condition))?;
        let step = written
            .step
            .iter()
            .map(|step| self.expression(step, ANY).map(Statement::Expression))
            .collect::<Outcome<_>>()?;
        let body = self.block(std::slice::from_ref(&written.body))?;

        let effects = self.end_effects(outer_effects, first_local);

        // The loop's effects are also those of the code around it.
        self.effects.written.extend(&effects.written);
        self.effects.reads_text |= effects.reads_text;
        self.frame.iter_mut().for_each(|frame| frame.is_in_loop = was_in_loop);
        statements.push(Statement::Loop(
            Loop { span, condition, step, body, tests_first: written.tests_first, effects }.into(),
        ));
        Ok(Statement::Block(statements))
    }
}

/// Moves the declarations that stand in an `if`'s branches without braces before it, and leaves assignments there.
fn hoist_declarations(branches: [Vec<Statement>; 2]) -> (Vec<Statement>, [Vec<Statement>; 2]) {
    let mut declarations = Vec::new();
    let mut hoist = |statement| {
        let Statement::Declare(variable, value) = statement else { return statement };
        let Expression { r#type, span, .. } = &value;
        declarations.push(Statement::Declare(variable, zero(r#type.clone(), *span)));
        let target = typed(ExpressionKind::Variable(variable), r#type.clone(), *span);
        let whole = zero(r#type.clone(), *span);
        let kind = ExpressionKind::Assign { sides: [target, value].into(), form: AssignmentForm::Plain };
        Statement::Expression(Expression { kind, ..whole })
    };
    let branches = branches.map(|branch| branch.into_iter().map(&mut hoist).collect());
    (declarations, branches)
}
