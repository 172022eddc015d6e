//! The graph in Graphviz's language.

use std::fmt::Write;

use super::Graph;

/// A DOT string in which any text stays text.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n"))
}

impl Graph {
    pub fn to_dot(&self) -> String {
        let mut dot = String::from("digraph dependencies {\n  node [shape=box, style=rounded];\n");
        for (index, vertex) in self.predicates.iter().enumerate() {
            let _ = writeln!(dot, "  p{index} [label={}];", quoted(&format!("{}\n{}", vertex.name, vertex.summary())));
            for arc in &vertex.calls {
                let clauses: Vec<String> = arc.clauses.iter().map(usize::to_string).collect();
                let _ = writeln!(dot, "  p{index} -> p{} [label={}];", arc.to, quoted(&clauses.join(",")));
            }
        }
        for (number, class) in self.classes.iter().enumerate() {
            let members: String = class.iter().map(|index| format!(" p{index};")).collect();
            let _ = writeln!(dot, "  subgraph cluster_{number} {{ style=dashed;{members} }}");
        }
        dot + "}\n"
    }
}
