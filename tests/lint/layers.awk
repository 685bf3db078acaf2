# Reads the table of layers, and then the facts of layers.sh. Prints each breach, and fails if there is one.
BEGIN { MOST_MODULES = 22 }

function complain(place, what) {
    if (!said[place, what]++)
        print "lib/" place ": " what
    failed = 1
}

function folder_of(path) {
    sub(/\/?[^\/]*$/, "", path)
    return path
}

function is_among(path, places,    list, n) {
    for (n = split(places, list); n > 0; n--)
        if (index(path, list[n]) == 1)
            return 1
    return 0
}

function fields_from(first,    text) {
    for (; first <= NF; first++)
        text = text " " $first
    return text
}

function add_layer(    i, other) {
    for (i = 3; i <= NF; i++) {
        if (!($i in main_header))
            complain("layers", $1 " builds on " $i ", which does not come before it")
        for (other in main_header)
            if (($i, other) in may_use)
                may_use[$1, other] = 1
    }
    main_header[$1] = $1 "/" $2
    may_use[$1, $1] = 1
}

function check_use(path, name, folder,    pattern) {
    if (folder in main_header && folder_of(path) in main_header && !((folder_of(path), folder) in may_use))
        complain(path, "uses " name " of " folder ", which is not among the layers below it")
    for (pattern in only)
        if (name ~ pattern && !is_among(path, only[pattern]))
            complain(path, "uses " name ", which is only for" only[pattern])
}

NR == FNR && (NF == 0 || $1 ~ /^#/) { next }
NR == FNR && $1 == "only" { only[$2] = fields_from(3); next }
NR == FNR && $1 == "globals" { globals = fields_from(2); next }
NR == FNR { add_layer(); next }

$1 == "file" && !(folder_of($2) in main_header) { complain(folder_of($2), "is not in lib/layers") }
$1 == "file" && !seen[substr($2, 1, length($2) - 2)]++ { modules[folder_of($2)]++ }
$1 == "describes" { describes[$2] = $3 }
$1 == "includes" { check_use($2, $3, folder_of($3)) }
$1 == "symbol" && $4 == "U" { needs[$2, $3] = 1 }
$1 == "symbol" && $4 ~ /^[A-TV-Z]$/ { home[$3] = folder_of($2) }
$1 == "symbol" { symbols++ }

# Constant tables of pointers are in the data section too. Their names are in capitals, or the compiler's own.
$1 == "symbol" && $4 ~ /^[BbCDd]$/ && $3 ~ /^[a-z]/ && !is_among($2, globals) {
    complain($2, "has the global variable " $3 "; keep it in a context or a struct")
}

END {
    if (!symbols)
        complain("", "has no object files; build it first")
    for (pair in needs) {
        split(pair, part, SUBSEP)
        check_use(part[1], part[2], home[part[2]])
    }
    for (folder in main_header) {
        if (describes[main_header[folder]] != folder)
            complain(main_header[folder], "must open by saying what lib/" folder " is for")
        if (modules[folder] > MOST_MODULES)
            complain(folder, "has " modules[folder] " modules; split it")
    }
    exit failed
}
