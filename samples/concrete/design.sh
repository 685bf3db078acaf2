#!/bin/sh
# The cheapest mix that the model rates at 25 MPa after 7 days and at a given strength after 28, among blends of
# the mixes that it was trained on. One model serves for both ages.
# Usage: design.sh [MPA]
set -eu
cd "$(dirname "$0")"
question=$(mktemp)
trap 'rm -f "$question"' EXIT

ens2mop --name strength strength.json |
    mopcat --prefix early. - - --share cement,slag,ash,water,plasticizer \
        --fix early.age=7 --fix age=28 --hull mixes.csv --quiet \
        --define 'binder = cement + slag + ash' \
        --define 'cost = 0.12 cement + 0.07 slag + 0.04 ash + 2.5 plasticizer' \
        -e '0.3 binder <= water <= 0.5 binder' -e 'ash <= 0.25 binder' \
        -e 'early.strength >= 25' -e "strength >= ${1:-50}" --minimize cost -o "$question"
mopsolve "$question" | mopeval --outputs "$question"
