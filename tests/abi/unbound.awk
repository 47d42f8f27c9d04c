# awk -v language=NAME -f unbound.awk DECLARATIONS SOURCE...: prints the functions, constants, structs
# and fields that a binding's sources do not use. DECLARATIONS comes from declarations.awk.
#
# A field is used if one top-level block (a function, or a class) names both it and its struct.

function capitalised(name,    count, parts, at, joined) {
  count = split(name, parts, "_")
  for (at = 1; at <= count; at++) joined = joined toupper(substr(parts[at], 1, 1)) substr(parts[at], 2)
  return joined
}

function names(text, word) { return text ~ "[^A-Za-z0-9_]" word "[^A-Za-z0-9_]" }

function names_struct(text, type) {
  return names(text, type) || language == "java" && names(text, "C\\." capitalised(substr(type, 9)))
}

function uses(text, field) {
  if (language == "java" && text ~ /package requite/)
    return (text ~ "\\.get" capitalised(field) "\\(") + (text ~ "\\.set" capitalised(field) "\\(")
  return text ~ "[.>]" field "[^A-Za-z0-9_(]" || language == "go" && text ~ "[^A-Za-z0-9_]" field ":"
}

# HeaderTest holds Java's enums to the header, so here it is enough that one has the name.
function in_java(constant,    short) {
  short = constant
  sub(/^[A-Z]+_/, "", short)
  return names(all, "C\\." constant) || all ~ "\n +(" constant "|" short ")[,;\n]"
}

NR == FNR { declarations[NR] = $0; next }
FNR == 1 { last++ }
/^[ \t]*(\/\/|\/\*|\*[ \/]|\*$)/ { next }
{ blocks[last] = blocks[last] "\n" $0 "\n"; all = all "\n" $0 }
/^}/ { last++ }

END {
  all = all "\n"
  for (line in declarations) {
    $0 = declarations[line]
    if ($1 == "#define") {
      if (!names(all, $2) && !(language == "java" && in_java(substr($2, 9)))) print $2
    } else if ($2 ~ /^[0-9]+$/) {
      field = $0
      sub(/(\)\(|\[|;).*/, "", field)
      sub(/.*[ *]/, "", field)
      if (!names_struct(all, $1)) { print $1; continue }
      # C++ hands some structs to its users as they are.
      if (field == "struct_size" || all ~ "using [A-Za-z]+ = " $1 ";") continue
      count = 0
      for (at in blocks) if (names_struct(blocks[at], $1)) count += uses(blocks[at], field)
      # A config is both written and read back.
      if (count < ($1 == "requite_config" ? 2 : 1)) print $1 "." field
    } else if (match($0, /requite_[a-z0-9_]+\(/)) {
      name = substr($0, RSTART, RLENGTH - 1)
      if (!names(all, name)) print name
    }
  }
}
