//! The rows of each kind of table, cell for cell. `docs/table-format.md` says what the cells mean.

use crate::fault::Place;

/// A row whose cells are reached by the index of their column.
pub(crate) trait Record: Default + Clone {
    /// The first column is the row's key.
    const COLUMNS: &[&str];
    fn cells(&self) -> Vec<&String>;
    fn cells_mut(&mut self) -> Vec<&mut String>;
    fn place_mut(&mut self) -> &mut Place;
    fn key(&self) -> &str;
}

macro_rules! records {
    ($($name:ident { $key:ident: $key_column:literal $(, $field:ident: $column:literal)* $(,)? })*) => {$(
        #[derive(Clone, Debug, Default, PartialEq)]
        pub(crate) struct $name {
            pub $key: String,
            $(pub $field: String,)*
            pub place: Place,
        }

        impl Record for $name {
            const COLUMNS: &[&str] = &[$key_column $(, $column)*];

            fn cells(&self) -> Vec<&String> {
                vec![&self.$key $(, &self.$field)*]
            }

            fn cells_mut(&mut self) -> Vec<&mut String> {
                vec![&mut self.$key $(, &mut self.$field)*]
            }

            fn place_mut(&mut self) -> &mut Place {
                &mut self.place
            }

            fn key(&self) -> &str {
                &self.$key
            }
        }
    )*};
}

records! {
    ModelRow {
        path: "Path", card: "Card.", conf: "Conf.", type_name: "Type", binding: "Binding", fixed: "Fixed",
        default: "Default", select: "Where", when: "When", modifier: "Modifier", rule: "Rule", trace: "Trace",
        name: "Name", status: "Status",
    }
    CodeRow { code: "Code", system: "System", display: "Display", name: "Name", status: "Status" }
    SimpleTypeRow {
        name: "Name", base: "Base", form: "Form", pattern: "Pattern", binding: "Binding", check: "Check",
    }
    RuleRow {
        id: "Id", model: "Model", path: "Path", severity: "Severity", test: "Test", message: "Message",
        trace: "Trace",
    }
    ErratumRow { table: "Table", row: "Row", column: "Column", was: "Was", now: "Now", reason: "Reason" }
    NameRow { table: "Table", row: "Row", name: "Name", type_name: "Type", label: "Label" }
    DescriptionRow { table: "Table", row: "Row", text: "Description" }
    ConstructorRow { name: "Name", type_name: "Type", sets: "Sets", unique: "Unique", summary: "Summary" }
    ExampleRow { table: "Table", row: "Row", value: "Value", sets: "Sets", only: "Only" }
    SpellingRow { url: "URL", current: "Current", edition: "Edition" }
    CoverageRow {
        source: "Source", item: "Item", table: "Table", row: "Row", status: "Status", reason: "Reason",
    }
}

impl NameRow {
    /// A row may give only a type's name or a label.
    pub fn rust_name(&self) -> Option<&str> {
        Some(&*self.name).filter(|name| !name.is_empty())
    }
}

impl ModelRow {
    /// The row's type, and then the one that it is sent as, if `Type` has the form `A as B`.
    pub fn type_names(&self) -> impl Iterator<Item = &str> {
        self.type_name.split(" as ").map(str::trim)
    }
}
