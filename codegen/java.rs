//! Java's view of the header: each constant, and a class for each struct with an accessor for each
//! field. The offsets are worked out here, and `layout.c` has the C compiler confirm them.

use super::{Declaration, GENERATED, save, words};

struct Field<'a> {
    name: &'a str,
    /// As `ByteBuffer` spells it: Int, Long, Float or Double.
    kind: &'static str,
    bytes: usize,
}

pub fn write(declarations: &[Declaration]) {
    let mut java = format!(
        "{GENERATED}\npackage requite;\n\n\
         /** The header's constants and structs. A pointer is a long. */\n\
         final class C {{\n    private C() {{}}\n\n"
    );
    let mut layout = format!(
        "{GENERATED}\n/* The places at which C.java reads and writes. */\n#include <requite.h>\n\n\
         #define SIZE(type, bytes) _Static_assert(sizeof(type) == bytes, \"run make header\")\n\
         #define AT(type, field, at) _Static_assert(offsetof(type, field) == at, \"run make header\")\n"
    );
    let mut sorted: Vec<_> = declarations.iter().collect();
    sorted.sort_by_key(|it| &it.name);
    for Declaration { name, code, .. } in sorted {
        if let Some(constant) = name.strip_prefix("REQUITE_") {
            let value = code.splitn(3, ' ').last().expect("a constant has a value");
            let value = if value == "UINT32_MAX" { "-1" } else { value };
            java += &format!("    static final int {constant} = {value};\n");
        } else if let Some(fields) = fields(code, declarations) {
            let class = capitalised(name.trim_start_matches("requite_"));
            let size: usize = fields.iter().map(|field| field.bytes).sum();
            layout += &format!("\nSIZE({name}, {size});\n");
            java += &format!(
                "\n    static final class {class} extends Struct {{\n        \
                 {class}() {{ this(false); }}\n        \
                 {class}(boolean direct) {{ super({size}, direct); }}\n"
            );
            let mut at = 0;
            for field in fields {
                if !["struct_size", "reserved"].contains(&field.name) {
                    layout += &format!("AT({name}, {}, {at});\n", field.name);
                    java += &accessors(&class, &field, at);
                }
                at += field.bytes;
            }
            java += "    }\n";
        }
    }
    save("bindings/java/src/main/java/requite/C.java", &(java + "}\n"));
    save("bindings/java/src/main/c/layout.c", &layout);
}

fn accessors(class: &str, field: &Field<'_>, at: usize) -> String {
    let (name, kind, java) = (capitalised(field.name), field.kind, field.kind.to_lowercase());
    format!(
        "        {java} get{name}() {{ return memory.get{kind}({at}); }}\n        \
         {class} set{name}({java} value) {{ memory.put{kind}({at}, value); return this; }}\n"
    )
}

/// The fields of a struct that starts with its size and holds only numbers and data pointers.
fn fields<'a>(code: &'a str, declarations: &[Declaration]) -> Option<Vec<Field<'a>>> {
    let body = code.split_once('{')?.1.rsplit_once("; }")?.0;
    if !body.starts_with(" size_t struct_size") || body.contains(['(', '[']) {
        return None;
    }
    let field = |text: &'a str| {
        let written = if text.contains('*') { "size_t" } else { words(text).next()? };
        let alias = declarations.iter().find(|it| it.name == written);
        let (kind, bytes) = match alias.map_or(Some(written), |it| words(&it.code).nth(1))? {
            "uint32_t" | "int32_t" => ("Int", 4),
            "uint64_t" | "int64_t" | "size_t" => ("Long", 8),
            "float" => ("Float", 4),
            "double" => ("Double", 8),
            _ => return None,
        };
        Some(Field { name: words(text).last()?, kind, bytes })
    };
    body.split(';').map(field).collect()
}

fn capitalised(name: &str) -> String {
    name.split('_').map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}
