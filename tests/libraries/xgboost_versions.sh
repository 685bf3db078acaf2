#!/bin/sh
# Runs xgboost_cases.py with each old release of XGBoost that changed the format or its meaning.
#
#     xgboost_versions.sh WORK             compare, with the tools on the path
#     xgboost_versions.sh WORK FIXTURES    save fixtures, in a folder for the main ones
#
# The releases are installed under WORK. They need numpy 1, and so Python 3.11 or earlier ($PYTHON).
set -eu

work=${1:?usage: xgboost_versions.sh WORK [FIXTURES]}
fixtures=${2-}
cases=$(dirname "$0")/xgboost_cases.py

[ -d "$work/old" ] || "${PYTHON:-python3}" -m venv "$work/old"
"$work/old/bin/pip" install --quiet 'numpy<2' 'scipy<1.12' 'pandas<2' 'scikit-learn<1.3'

releases="xgboost==1.0.2 xgboost==1.5.2 xgboost==1.7.6 xgboost-cpu==2.1.4 xgboost-cpu==3.1.3"
[ -n "$fixtures" ] || releases="$releases xgboost==1.2.1 xgboost==1.6.2 xgboost==2.0.3"

for release in $releases; do
    version=${release#*==}
    echo "XGBoost $version"
    [ -d "$work/v$version" ] || "$work/old/bin/pip" install --quiet --no-deps --target "$work/v$version" "$release"
    PYTHONPATH=$work/v$version "$work/old/bin/python" "$cases" ${fixtures:+--write "$fixtures/${version%.*}"}
done
