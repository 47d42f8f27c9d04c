# Reads headers, and prints one line for each constant, type, function and field. A field comes with
# its place in its struct, and a struct that has no struct_size with its end. A reserved field may
# take on a meaning.
/\/\*/ && !/^#/ { in_comment = 1 }
in_comment { in_comment = !/\*\//; next }
/^#define [^ ]+ / { print; next }
/^#|^extern "C"|^} +\/\// { next }
/^typedef struct .*{$/ { name = $3; place = 0; grows = 0; next }
/^}/ { if (!grows) print name, "ends after", place; name = ""; next }
{ text = text " " $0 }
/;$/ {
  gsub(/ +/, " ", text)
  grows = grows || text ~ /struct_size/
  if (name == "") print text
  else if (++place && text !~ / reserved;/) print name, place, text
  text = ""
}
