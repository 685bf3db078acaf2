# Encodes an ONNX graph from X, one column of the element type `type`, to Y. Each byte is printed as \xNN.
# A line is a node, TYPE;INPUTS;OUTPUTS;NAME=ITEMS;... or bytes that are passed on as they are.

function varint(n) {
    return n < 128 ? sprintf("\\x%02x", n) : sprintf("\\x%02x", n % 128 + 128) varint(int(n / 128))
}

function field(number, bytes) {
    return varint(number * 8 + 2) varint(length(bytes) / 4) bytes
}

function texts(number, list,    words, count, w, i, bytes, result) {
    count = split(list, words, " ")
    for (w = 1; w <= count; w++) {
        bytes = ""
        for (i = 1; i <= length(words[w]); i++)
            bytes = bytes varint(CODE[substr(words[w], i, 1)])
        result = result field(number, bytes)
    }
    return result
}

# Items are words, whole numbers, or the floats that FLOAT lists.
function attribute(name, list,    items, count, i, result) {
    count = split(list, items, " ")
    for (i = 1; i <= count; i++) {
        if (items[i] in FLOAT)
            result = result "\\x3d" FLOAT[items[i]]
        else
            result = result (items[i] ~ /^[0-9]/ ? "\\x40" varint(items[i] + 0) : texts(9, items[i]))
    }
    return field(5, texts(1, name) result)
}

BEGIN {
    FS = ";"
    for (i = 33; i < 127; i++)
        CODE[sprintf("%c", i)] = i
    FLOAT["0.0"] = "\\x00\\x00\\x00\\x00"
    FLOAT["0.671"] = "\\xa8\\xc6\\x2b\\x3f"
    FLOAT["1.0"] = "\\x00\\x00\\x80\\x3f"
    FLOAT["2.0"] = "\\x00\\x00\\x00\\x40"
    FLOAT["4.0"] = "\\x00\\x00\\x80\\x40"
    FLOAT["nan"] = "\\x00\\x00\\xc0\\x7f"
}

NF == 1 {
    graph = graph $0
}

# Of two attributes with one name, the later counts.
NF > 1 {
    node = texts(4, $1) texts(1, $2) texts(2, $3)
    for (i = NF; i > 3; i--) {
        split($i, setting, "=")
        if (!seen[NR, setting[1]]++)
            node = node attribute(setting[1], setting[2])
    }
    graph = graph field(1, node)
}

END {
    tensor = "\\x08" varint(type) field(2, field(1, "") field(1, "\\x08\\x01"))
    graph = graph field(11, texts(1, "X") field(2, field(1, tensor))) field(12, texts(1, "Y"))
    print "\\x08\\x08" field(7, graph) field(8, "\\x10\\x11")
}
