//! A row of example values. Generated code holds it as one string, which costs the compiler least.

#[derive(Clone, Copy)]
pub struct ExampleValue {
    /// The whole row, whose address tells it from all others.
    pub line: &'static str,
    /// The kinds that it is for, with spaces between them. With none, it is for every kind.
    pub kinds: &'static str,
    pub is_minimal: bool,
    pub path: &'static str,
    pub sets: &'static str,
    pub value: &'static str,
}

const MINIMAL: &str = "minimal ";

impl ExampleValue {
    /// The string that `parse` reads.
    #[inline]
    pub fn spell(kinds: &[&str], is_minimal: bool, [path, sets, value]: [&str; 3]) -> String {
        format!("{}{}\t{path}\t{sets}\t{value}", if is_minimal { MINIMAL } else { "" }, kinds.join(" "))
    }

    #[inline]
    pub fn parse(line: &'static str) -> Self {
        let mut cells = line.strip_prefix(MINIMAL).unwrap_or(line).splitn(4, '\t');
        let [kinds, path, sets, value] = [(); 4].map(|()| cells.next().unwrap_or_default());
        Self { line, kinds, is_minimal: line.starts_with(MINIMAL), path, sets, value }
    }

    #[inline]
    pub fn is_for(&self, kind: &str) -> bool {
        self.kinds.is_empty() || self.kinds.split(' ').any(|own| own == kind)
    }
}
