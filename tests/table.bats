#!/usr/bin/env bats
# shellcheck disable=SC2154

load helpers

# The objective shows every cell: dose + 1000 größe + 100, 200 or 300 for the colour.
mixture() {
    cat >m.mop <<'END'
mop 1
var dose real
var "größe" real
var "base colour" category other : red "sky, \"blue\"" "café"
output y + dose + 1000 "größe"
maximize y
tree y
 split "base colour" red
  leaf 100
  split "base colour" "café"
   leaf 300
   leaf 200
end
END
    printf '%s\n' 'dose,größe,base colour' '1.5,2,red' '-0.25,3,"sky, ""blue"""' '1234.5,4,café' >clean.csv
    printf '%s\n' 'dose,größe,base colour,_objective' '1.5,2,red,2101.5' '-0.25,3,"sky, ""blue""",3199.75' \
        '1234.5,4,café,5534.5' >want.csv
}

# reads_clean [OPTION...] < TABLE: the result is the clean file's, byte for byte, with no warning.
reads_clean() {
    mopeval "$@" m.mop 2>warnings | diff want.csv - && diff /dev/null warnings
}

# scores_clean < TABLE: the objectives are the clean file's.
scores_clean() {
    [ "$(mopeval --format json m.mop 2>warnings | jq -c 'map(._objective)')" = "[2101.5,3199.75,5534.5]" ]
}

# parted DELIMITER: the clean table with another delimiter.
parted() {
    sed "s/, /@/; s/,/$1/g; s/@/, /" clean.csv
}

# linear NAME...: a model whose objective is the first variable + 10 times the second, and so on.
linear() {
    local name weight=1 sum=
    echo "mop 1"
    for name; do
        echo "var \"$name\" real missing"
        sum="$sum + $weight \"$name\""
        weight=$((weight * 10))
    done
    printf 'output y%s\nmaximize y\nend\n' "$sum"
}

objectives() {
    mopeval "$@" | column _objective | xargs
}

@test "Unicode in any form, with or without a mark, gzipped or not" {
    mixture
    reads_clean <clean.csv
    for encoding in UTF-8 UTF-16LE UTF-16BE UTF-32LE UTF-32BE; do
        { printf '\xEF\xBB\xBF' && cat clean.csv; } | iconv -f UTF-8 -t $encoding | reads_clean
    done
    iconv -f UTF-8 -t UTF-16LE clean.csv | reads_clean
    iconv -f UTF-8 -t UTF-16BE clean.csv | gzip | reads_clean
}

@test "a code page is read as Windows-1252 with a warning, or as --encoding says" {
    mixture
    iconv -f UTF-8 -t CP1252 clean.csv | scores_clean
    grep -q ':1: not UTF-8, so read as Windows-1252; if that is wrong, give --encoding' warnings
    iconv -f UTF-8 -t CP850 clean.csv | reads_clean --encoding cp850
    linear 'cost €' >euro.mop
    [ "$(printf 'cost \x80\n7\n' | objectives euro.mop)" = 7 ]
    refuses 2 "no encoding 'runes'" mopeval --encoding runes m.mop clean.csv
    iconv -f UTF-8 -t UTF-16 clean.csv | head -c -1 >cut.csv
    refuses 1 "cut.csv:4: not valid UTF-16" mopeval m.mop cut.csv
}

@test "a model may be in UTF-16, or have other line ends, too" {
    mixture
    tr '\n' '\r' <m.mop | iconv -f UTF-8 -t UTF-16 >wide.mop
    mopeval wide.mop clean.csv | diff want.csv -
}

@test "characters and line ends that straddle the reader's buffers are whole" {
    linear a >m.mop
    awk 'BEGIN { print "a,note"; for (i = 0; i < 30000; i++) print i ",é😀" (i % 7 ? "" : "x") }' >long.csv
    mopeval m.mop long.csv >want.csv
    columns_agree a _objective <want.csv
    sed 's/$/\r/' long.csv | iconv -f UTF-8 -t UTF-16 | reads_clean
    { sed 's/$/\r/' long.csv && echo x,y; } >bad.csv
    refuses 1 "bad.csv:30002: 'x'" mopeval -o out.csv m.mop bad.csv
}

@test "line ends, blank rows and empty columns at the end" {
    mixture
    sed 's/$/\r/' clean.csv | reads_clean
    tr '\n' '\r' <clean.csv | reads_clean
    head -c -1 clean.csv | reads_clean
    sed 's/$/\n\n  \n,,/' clean.csv | reads_clean
    sed 's/$/,,/' clean.csv | reads_clean
    sed '1s/$/,/' clean.csv | reads_clean
    sed '2,$s/$/,/' clean.csv | reads_clean
}

@test "delimiters are detected, declared or given" {
    mixture
    for delimiter in ';' '\t' '|' ' , '; do parted "$delimiter" | reads_clean; done
    { echo 'sep=^' && parted '^'; } | reads_clean
    parted : | reads_clean --delimiter :
    parted '   ' | sed 's/base colour/"&"/; s/^/ /' | reads_clean
    linear a b >ab.mop
    [ "$(printf '  a \t b\n  1\t\t2 \n' | objectives ab.mop)" = 21 ]
    refuses 1 "may be comma or semicolon; say which with --delimiter" mopeval ab.mop <<<$'p,q;r\ns,t;u'
    refuses 2 "cannot be 'tabs'" mopeval --delimiter tabs m.mop clean.csv
}

@test "decimal commas and thousands marks" {
    mixture
    parted ';' | tr . , | reads_clean
    parted '\t' | tr . , | reads_clean
    parted ';' | tr . , | sed 's/1234/1.234/' | reads_clean
    parted ';' | tr . , | sed 's/1234/1\xC2\xA0234/; s/-/−/' | reads_clean
    sed 's/1234.5/"1,234.5"/' clean.csv | reads_clean
    linear a >a.mop
    [ "$(objectives a.mop <<<$'a\n1,5\n2,5')" = "1.5 2.5" ]
}

@test "1,234 is read by what other cells prove, or else needs --decimal" {
    linear a b >m.mop
    [ "$(objectives m.mop <<<$'a;b\n1,234;0\n0;0,5')" = "1.234 5" ]
    [ "$(objectives m.mop <<<$'a;b\n1,234;0\n0;0.5')" = "1234 5" ]
    [ "$(objectives m.mop <<<$'a,b\n1.234,0')" = 1.234 ]
    [ "$(objectives --decimal comma m.mop <<<$'a;b\n1,234;1.000')" = 10001.234 ]
    [ "$(objectives --decimal point m.mop <<<$'a;b\n1,234;1.000')" = 1244 ]
    refuses 1 ":2: '1,234' in column 'a' may have .*--decimal" mopeval -o out m.mop <<<$'a;b\n1,234;0'
    refuses 1 ":2: '1.234' in column 'a' may have .*--decimal" mopeval -o out m.mop <<<$'a;b\n1.234;0'
    refuses 1 ":3: '2,5' in column 'a' needs a decimal comma" mopeval -o out m.mop <<<$'a;b\n1.5;0\n2,5;0'
    awk 'BEGIN { print "a\tb"; for (i = 0; i < 2000; i++) print "1.234\t0"; print "1,5\t0" }' >late.csv
    refuses 1 ":2002: '1,5' in column 'a' needs" mopeval -o out m.mop late.csv
}

@test "titles and comments above the header" {
    mixture
    for top in 'Trial 7' 'Trial 7,,\n,,' '"Best" runs, by dose, site, day, lot' '# by 5" pipe\n# a,b,c' \
        'Site,North\nRows,3\n' 'Inputs,Inputs,Kind'; do
        { printf '%b\n' "$top" && cat clean.csv; } | reads_clean
    done
    sed '1s/^/# /; 3s/^/# checked\n/' clean.csv | reads_clean
    { echo "\`\`\`csv" && cat clean.csv && echo "\`\`\`"; } | reads_clean
    { echo 1,2,3 && cat clean.csv; } | reads_clean --skip 1
}

@test "a table without a header is taken in order only if the columns are as many as the variables" {
    mixture
    tail -n +2 clean.csv | reads_clean --no-header
    tail -n +2 clean.csv | scores_clean
    grep -q ':1: this row looks like data.*--no-header' warnings
    refuses 1 "no header, and 4 columns for 3 variables" mopeval m.mop <<<'1,2,red,4'
    refuses 1 "no header, and 2 columns for 3 variables" mopeval --no-header m.mop <<<'1,2'
    refuses 1 "no column is called 'dose'" mopeval --header m.mop <<<'1,2,red'
}

@test "the header 0,1 of pandas is not taken for data" {
    linear a b >ab.mop
    refuses 1 "column numbers that pandas writes; give --no-header" mopeval ab.mop <<<$'0,1\n2,3'
    [ "$(objectives --no-header ab.mop <<<$'0,1\n2,3')" = "10 32" ]
    linear 1 0 >numbered.mop
    [ "$(objectives numbered.mop <<<$'0,1\n2,3')" = 23 ]
}

@test "the row names of pandas and R" {
    mixture
    awk '{ print (NR > 1 ? NR - 2 : "") "," $0 }' clean.csv | scores_clean
    awk '{ print "\"" (NR > 1 ? NR - 1 : "") "\"," $0 }' clean.csv | scores_clean
    awk '{ print (NR > 1 ? NR - 1 "," : "") $0 }' clean.csv | scores_clean
    parted ' ' | sed 's/base colour/"&"/' | awk '{ print (NR > 1 ? "\"lot " NR "\" " : "") $0 }' | scores_clean
    linear a b >ab.mop
    refuses 1 ":2: the row has 3 cells and the header 2" mopeval -o out ab.mop <<<$'a,b\n7,5,2\n3,5,4'
}

@test "names in another case, spacing or composition; an exact one wins" {
    mixture
    for header in ' DOSE ,GRÖSSE,Base  Colour' '" dose",gro\xCC\x88ße,base_colour' 'Dose\xC2\xA0,größe,base.colour'; do
        sed "1s/.*/$header/; s/é/e\xCC\x81/" clean.csv | reads_clean
    done
    linear ab >ab.mop
    [ "$(objectives ab.mop <<<$'AB,ab\n1,2')" = 2 ]
    refuses 1 "two columns are called 'ab'" mopeval ab.mop <<<$'AB,Ab\n1,2'
    linear ab AB >both.mop
    refuses 1 "no column is called 'AB'" mopeval both.mop <<<$'ab,c\n1,2'
    refuses 1 "'Ab' may be 'ab' or 'AB'" mopeval both.mop <<<$'Ab,c\n1,2'
}

@test "spellings of a missing number, and rows of them" {
    printf '%s\n' 'mop 1' 'var a real missing' 'var b real missing' 'output y' 'maximize y' 'tree y' \
        ' split a <=-9 ?' '  leaf 1' '  leaf 2' end >m.mop
    printf '%s,0\n' NA n/a '#N/A' NaN null None '<NA>' '?' . '" "' | sed '1i a,b' >gaps.csv
    [ "$(objectives m.mop gaps.csv)" = "1 1 1 1 1 1 1 1 1 1" ]
    [ "$(objectives m.mop <<<$'a,b\n,\n5,5\n,\n,')" = "1 2" ]
    refuses 1 "'#DIV/0!' in column 'a' is not a number" mopeval -o out m.mop <<<$'a,b\n#DIV/0!,0'
}

@test "files that are no text tables are named" {
    linear a >m.mop
    while read -r start kind; do
        printf '%b' "$start" >data
        refuses 1 "data: not a text table but .*$kind.*; " mopeval m.mop data
    done <<'END'
PK\x03\x04\x14\0[Content_Types].xml xlsx
PK\x03\x04\x14\0mimetypeapplication/vnd.oasis.opendocument.spreadsheet ods
\xD0\xCF\x11\xE0\xA1\xB1 xls
PAR1\x15\x04 Parquet
\xFD7zXZ\0 xz
END
    printf '\1\0\0\0\2\3' >data
    refuses 1 "a NUL byte" mopeval m.mop data
    refuses 1 "the table is empty" mopeval m.mop /dev/null
    refuses 1 ":2: a quote is never closed" mopeval -o out m.mop <<<$'a,b\n1,"x\n2,y'
}

@test "awkward labels stay text in every format, and survive the round trip" {
    local labels='["NA","1e5","100000","007","7"," x","x ","x","=1+1","'\''=1+1","@a","-","-inf","#1","a\nb","a\r\nb","1,5"]'
    jq -r '"mop 1", "var \"=k\" category missing : \(map(@json) | join(" "))", "output y", "maximize y",
        (to_entries[] | "tree y", " split \"=k\" \(.value | @json)", "  leaf \(.key + 1)", "  leaf 0"), "end"' \
        <<<"$labels" >m.mop
    jq -r '"=k", (.[] | [sub("^'\''"; "'\'\''")] | @csv)' <<<"$labels" >in.csv
    mopeval m.mop in.csv >once.csv
    mopeval m.mop once.csv | cmp - once.csv
    mopeval --format json m.mop once.csv |
        jq -e --argjson labels "$labels" 'map(."=k") == $labels and map(._objective) == [range(1; 18)]'
    run -1 grep -E '^"?[-=+@]' once.csv
    grep -qx '"007",4' once.csv
    mopeval --format table m.mop in.csv | grep -qE '^1e5 +2$'
    [ "$(objectives m.mop <<<$'=k,n\n x,0\nx ,0\nx,0\nNA,0\n,0')" = "6 7 8 1 0" ]
}

@test "columns that the model does not read keep their text" {
    linear a >m.mop
    mopeval --format json m.mop <<<$'a,code,list\n0.5,1e5,"1,2"\n1,007,"3,4"' >out.json
    jq -e 'map(.code) == ["1e5", "007"] and map(.list) == ["1,2", "3,4"]' out.json
    mopeval --format json m.mop <<<$'a,size\n1,5" pipe' | jq -e '.[0].size == "5\" pipe"'
}

@test "--bounds-from reads the same tables, with the same options" {
    node_table >forest.csv <<<$'1,1,2,3,1,2.5,0\n1,2,0,0,0,0,1\n1,3,4,5,2,0.5,0\n1,4,0,0,0,0,2\n1,5,0,0,0,0,3'
    ens2mop --bound x1=1.5:1234 --bound x2=0:1 forest.csv >want.mop
    printf 'Runs\r\nX2;X1\r\n0;1,5\r\n1;1.234\r\n' | iconv -f UTF-8 -t UTF-16 >data.csv
    ens2mop --bounds-from data.csv forest.csv | diff want.mop -
    ens2mop --no-header --bounds-from - forest.csv <<<$'1.5 0\n1234 1' | diff want.mop -
    refuses 1 "--decimal" ens2mop --bounds-from - forest.csv <<<$'x1;x2\n1,234;0'
    run -0 --separate-stderr ens2mop --bounds-from - forest.csv <<<$'run,x1,x2\na,1,0\nb,3,1\nTotal,4,1'
    [[ $stderr == *":4: the last row is read as data; delete it if it holds totals"* ]]
}

@test "a table whose names are not expected is read by its shape" {
    node_table >forest.csv <<<$'1,1,2,3,1,2.5,0\n1,2,0,0,0,0,1.5\n1,3,0,0,0,0,2'
    ens2mop forest.csv >want.mop
    { printf 'Forest;;;;;;\nSaved;today\n\n' && tr ,. ';,' <forest.csv; } | iconv -f UTF-8 -t UTF-16 |
        ens2mop | diff want.mop -
    awk '{ print (NR > 1 ? "\"" NR - 1 "\"," : "") $0 }' forest.csv | ens2mop | diff want.mop -
    tr , : <forest.csv | ens2mop --delimiter : | diff want.mop -
}

# spellings: rows of "mark|cell|value". The values are Python's float() of the same digits.
spellings() {
    local zeros thousands
    zeros=$(printf '%0300d' 0)
    thousands=$(printf '@000%.0s' {1..60})
    cat <<END
point|9007199254740993|9007199254740992
point|9007199254740995|9007199254740996
point|9007199254740993.${zeros}1|9007199254740994
comma|9007199254740993,${zeros}1|9007199254740994
comma|9.007.199.254.740.993,$zeros|9007199254740992
point|123456789012345678901234567890|1.2345678901234568e29
point|17$zeros|1.7e301
point| 17$zeros |1.7e301
point|−17$zeros|-1.7e301
comma|0,${zeros}25|2.5e-301
comma|0,${zeros}25E+302|25
point|25${zeros}${zeros}e-601|2.5
point|12${thousands//@/,}.5|1.2e181
comma|12${thousands//@/.},5|1.2e181
comma|12${thousands//@/ }|1.2e181
point|1,234.5e3|1234500
comma|1,234e3|1234
END
}

@test "a number of any length is rounded to the nearest double, however it is spelt" {
    linear a >m.mop
    while IFS='|' read -r mark cell value; do
        echo "case $mark $cell"
        printf 'a;y\n"%s";1\n' "$cell" >t.csv
        [ "$(mopeval m.mop t.csv | column _objective)" = "$value" ]
        [ "$(symreg --decimal "$mark" --eval a t.csv | column _prediction)" = "$value" ]
    done < <(spellings)
}

@test "long numbers are inputs, bounds and rows in every tool" {
    local zeros
    zeros=$(printf '%0200d' 0)
    printf 'x1;y\n' >t.csv
    printf "%d0000000000000000,$zeros;%d\n" 1 3 2 6 4 12 7 21 >>t.csv
    run -0 --separate-stderr symreg --fit 'x1*3/10**16' t.csv
    [ -z "$stderr" ]
    number_holds "$(first rmse) < 1e-12"
    mltree --depth 0 t.csv >tree.mop
    printf '%s\n' x1,y 1e16,3 2e16,6 4e16,12 7e16,21 | mltree --depth 0 | diff tree.mop -
    node_table >forest.csv <<<"1,1,2,3,1,25000000000000000.$zeros,0"$'\n1,2,0,0,0,0,1\n1,3,0,0,0,0,2'
    ens2mop --bounds-from t.csv forest.csv | diff - <(ens2mop --bound x1=1e16:7e16 forest.csv)
    mopcat --row t.csv --row-number 2 --keep x1 tree.mop | mopsolve --format csv >point.csv
    [ "$(column x1 <point.csv)" = 2e16 ]
}

@test "long integers are numbers where they are read, and text where they are only copied" {
    linear a >m.mop
    printf '%s\n' a,id 25000000000000000,12345678901234567891 1,-12345678901234567892 2,7 >t.csv
    local check='map(.a) == [2.5e16, 1, 2] and map(.id) == ["12345678901234567891", "-12345678901234567892", "7"]'
    mopeval --format json m.mop t.csv | jq -e "$check"
    symreg --eval a --format json t.csv | jq -e "$check"
    mopeval m.mop t.csv | grep -qx '25000000000000000,"12345678901234567891",2.5e16'
    mopeval --format json m.mop <<<$'a,id\n1,12345678901234567891.0' | jq -e '.[0].id == "12345678901234567891.0"'
}

@test "an input that looks like serial numbers gets a warning, and codes with leading zeros are left out" {
    printf '%s\n' id,zip,a,y 400012345678901237,01234,1,2 400098765432109871,20500,2,4 >t.csv
    run -0 --separate-stderr symreg --fit 'k*a' t.csv
    [[ $stderr == *"'id' is taken as an input; if it holds serial numbers, --ignore it"* ]]
    [[ $stderr == *"'zip' is not a column of numbers"* ]]
}

@test "labels that round to the same double are different categories" {
    labelled() {
        printf '%s\n' 'mop 1' "var k category other : \"$2\"" "output $1" "maximize $1" "tree $1" \
            " split k \"$2\"" '  leaf 1' '  leaf 0' end >"$1.mop"
    }
    labelled y 9007199254740992
    labelled z 9007199254740993
    printf '%s\n' k 9007199254740992 9007199254740993 9007199254740992.0 >t.csv
    [ "$(mopeval -q y.mop t.csv | column _objective | xargs)" = "1 0 1" ]
    mopcat y.mop z.mop --maximize 'y + 2 z' >both.mop
    [ "$(mopeval -q both.mop t.csv | column _objective | xargs)" = "1 2 1" ]
    labelled rounded 1.2345678901234568e18
    [ "$(mopeval rounded.mop <<<$'k\n1234567890123456768' | column _objective)" = 1 ]
}
