//! The part of the rule language that computes: each expression gives a list of elements and typed values.

use std::ops::RangeInclusive;

use super::{Path, Test};

pub enum Expression {
    /// What a path finds from the item in focus.
    Find(Path),
    /// What it finds from each item of a list.
    Then(&'static Expression, Path),
    /// Whether the item in focus passes.
    Truth(&'static Test),
    Literal(&'static str),
    Numeral(&'static str),
    /// A number and its unit.
    Amount(&'static str, &'static str),
    /// `context`, `index`, `total`, or one that the expression defines.
    Variable(&'static str),
    /// A function with its input, if it has one, and then its arguments. An operator with its operands.
    Call(Function, &'static [Expression]),
    /// It stands in a loop but does not depend on it, so it is worked out once.
    Once(&'static Expression),
}

/// How a table writes a function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    Operator,
    /// `name(ARGUMENTS)`, with the least and the most of those.
    Alone(usize, usize),
    /// `INPUT/name(ARGUMENTS)`.
    Step(usize, usize),
    /// The same, where the first argument is worked out for each item of the input.
    Loop(usize, usize),
}

impl Fixity {
    /// How many arguments it takes, beside any input.
    pub fn arguments(self) -> RangeInclusive<usize> {
        match self {
            Self::Operator => 1..=2,
            Self::Alone(least, most) | Self::Step(least, most) | Self::Loop(least, most) => least..=most,
        }
    }
}

impl Function {
    pub fn named(name: &str) -> Option<(Self, Fixity)> {
        Self::ALL.iter().find(|own| own.1 == name).map(|own| (own.0, own.2))
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// Whether it works out an operand for each item of its input.
    pub fn loops_over(self, operand: usize) -> bool {
        operand == 1 && matches!(self.fixity(), Fixity::Loop(..))
    }

    pub fn fixity(self) -> Fixity {
        Self::ALL[self as usize].2
    }
}

macro_rules! functions {
    ($($fixity:expr => { $($function:ident $name:literal),* $(,)? })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Function {
            $($($function,)*)*
        }

        impl Function {
            /// Each with its name in a table.
            pub const ALL: &[(Self, &str, Fixity)] = &[$($((Self::$function, $name, $fixity),)*)*];
        }
    };
}

functions! {
    Fixity::Operator => {
        Not "not", And "and", Or "or", Xor "xor", Implies "then", Union "|", Join "&",
        Eq "eq", Ne "ne", Lt "lt", Le "le", Gt "gt", Ge "ge",
        SomeEq "=", SomeNe "!=", SomeLt "<", SomeLe "<=", SomeGt ">", SomeGe ">=",
        Plus "+", Minus "-", Times "*", Divide "div", DivideWhole "idiv", Remainder "mod",
    }
    Fixity::Alone(0, 0) => { Nothing "", True "true", False "false", Today "today", Now "now" }
    Fixity::Alone(1, 1) => { Char "char" }
    Fixity::Alone(2, 3) => { Iif "iif" }
    Fixity::Step(0, 0) => {
        Empty "empty", Exists "exists", Count "count", Single "single", First "first", Last "last", Tail "tail",
        AllTrue "allTrue", AnyTrue "anyTrue", AllFalse "allFalse", AnyFalse "anyFalse",
        Distinct "distinct", IsDistinct "isDistinct",
        Children "children", Descendants "descendants", Dereference "dereference",
        HasValue "hasValue", GetValue "getValue", TypeName "typeName",
        ToBoolean "toBoolean", ToInteger "toInteger", ToDecimal "toDecimal", ToString "toString",
        ToDate "toDate", ToDateTime "toDateTime", ToTime "toTime",
        Length "length", Upper "upper", Lower "lower", Trim "trim", ToChars "toChars",
        Abs "abs", Ceiling "ceiling", Floor "floor", Truncate "truncate", Sqrt "sqrt", Exp "exp", Ln "ln",
        Precision "precision",
    }
    Fixity::Step(0, 1) => {
        ToQuantity "toQuantity", Round "round", LowBoundary "lowBoundary", HighBoundary "highBoundary",
        JoinAll "join",
    }
    Fixity::Step(1, 1) => {
        Item "item", Skip "skip", Take "take", Child "child", IsA "typed", OfType "ofType",
        In "in", SubsetOf "subsetOf", Intersect "intersect", Exclude "exclude", Combine "combine",
        Equivalent "equivalent", Comparable "comparable", Log "log", Power "power",
        IndexOf "indexOf", LastIndexOf "lastIndexOf", StartsWith "startsWith", EndsWith "endsWith",
        Contains "contains", Split "split",
    }
    Fixity::Step(1, 2) => { Substring "substring" }
    Fixity::Step(2, 2) => { Replace "replace", Define "define" }
    Fixity::Loop(1, 1) => { Where "where", All "all", Select "select", Repeat "repeat" }
    Fixity::Loop(1, 2) => { Aggregate "aggregate" }
}
