#!/bin/sh
# Runs the hard problems and the programs on kept state, least squares, limits and NAG's callers, which
# are not part of this repository. The Python needs numpy, scipy, mpmath and the denseqp package.
#
#     scripts/check_hard.sh PYTHON FOLDER_OF_LIBDENSEQP SHARED_FOLDER
set -eu
python="$1 -B" libraries=$(cd "$2" && pwd) shared=$3
library=$libraries/libdenseqp.so programs=$shared/hard/programs
include=$(dirname "$0")/../include
export OPENBLAS_NUM_THREADS=1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

$python "$shared/check/run.py" --default-limits "$library" "$shared/hard/cases"
$python "$shared/check/run.py" -o 'Method = Primal' "$library" "$shared/hard/cases"
$python "$shared/check/hard.py" "$library"

for program in copied_solver least_squares_false_optimum rounded_asymmetry unequal_columns; do
    $python "$programs/$program.py"
done

build() {
    compiler=$1 source=$2
    $compiler -O2 -I"$include" -I"$include/denseqp-nag" -o "$work/${source%.*}" "$programs/$source" \
        -L"$libraries" -Wl,-rpath,"$libraries" -ldenseqp ${3:-} -lm -pthread
}
for source in stale_factors.c moved_workspace.c late_allocation.c n_huge.c fortran_from_c.c; do
    build "${CC:-cc}" $source
    "$work/${source%.*}"
done
build "${FC:-gfortran}" e04ncf_false_optimum.f90
"$work/e04ncf_false_optimum"

"${CC:-cc}" -shared -fPIC -o "$work/libother.so" "$programs/other_library.c"
build "${FC:-gfortran}" two_libraries.f90 "$work/libother.so"
(cd "$work" && ./two_libraries)

build "${CC:-cc}" time_limit.c
"$work/time_limit" 2000 0 lsq 0 0.01
"$work/time_limit" 2000 1000 eq 1 0.01
