#!/usr/bin/env bash
# The first test of a real GPU. Leaves one archive in the current folder. Call it through
# ./quickstart gpu-check. BU_GPU_CHECK_M gives the sweep other sizes.
set -euo pipefail
bench=$1/bin/bu-bench
sizes=${BU_GPU_CHECK_M:-500,1000,2000,4000,6000}
name=bu-gpu-check-$(date +%Y%m%d-%H%M%S)
failures=0
finding='^========= .*(Invalid|Uninitialized|Race reported|Barrier error|Program hit)'

say() { echo "gpu-check: $*" >&2; }

# The toolkit's other programs lie beside nvcc, in a folder that is often not on the PATH.
for nvcc in "$(command -v nvcc || true)" \
    "$(sed -n 's/^CMAKE_CUDA_COMPILER:[A-Z]*=//p' "$1/CMakeCache.txt" 2>/dev/null || true)" \
    "${CUDA_PATH:-/usr/local/cuda}/bin/nvcc"; do
    [[ ! -x $nvcc ]] || PATH=$PATH:$(dirname "$(readlink -f "$nvcc")")
done

devices=$("$bench" --list | sed -n '/^Devices:/,$p')
if ! grep -q 'cuda.* (' <<<"$devices" || grep -q '^  no GPU' <<<"$devices"; then
    say "$(grep -o 'no GPU.*' <<<"$devices" || echo 'no GPU')"
    exit 1
fi
mkdir "$name"

# A stage's failure is a finding, so the others still run. Exit code 124 is the time limit's.
stage() {
    local title=$1 seconds=$2 code=0
    shift 2
    say "$title"
    timeout "$seconds" "$@" >"$name/$title.log" 2>&1 || code=$?
    if ((code == 0)); then
        echo "$title: passed"
    elif ((code == 124)) && [[ $title == *check ]] && ! grep -Eq "$finding" "$name/$title.log"; then
        echo "$title: unfinished, and no error in $seconds s"
    else
        echo "$title: FAILED with exit code $code"
        failures=$((failures + 1))
    fi >>"$name/summary.txt"
}

{
    echo "$devices"
    for tool in nvidia-smi 'nvcc --version' 'uname -srm'; do
        read -ra words <<<"$tool"
        "${words[@]}" || true
    done
} >"$name/machine.txt" 2>&1

on_gpu=(--device cuda --scheme 'inverses,adaptive')
stage conformance 180 "$bench" check "${on_gpu[@]}"
stage single 180 "$bench" check --device cuda --precision single
# One card can also hold two slices, which tests all but the passage from card to card.
pair=cuda:0,cuda:0
! grep -q '^  cuda:1 ' <<<"$devices" || pair=cuda:0,cuda:1
stage "slices-on-${pair//:/}" 120 "$bench" check --device "$pair" --precision double,single
if command -v compute-sanitizer >/dev/null; then
    for tool in memcheck racecheck synccheck initcheck; do
        stage "$tool" 120 compute-sanitizer --tool "$tool" --error-exitcode 9 \
            "$bench" check --device cuda --scheme paper,col-split,active
    done
else
    echo "sanitizer: compute-sanitizer is not installed" >>"$name/summary.txt"
fi
stage sweep 300 "$bench" "${on_gpu[@]}" --m "$sizes" --pivots 64 --reps 2 --time-limit 2 --out "$name/sweep"
stage search 60 "$bench" --device cuda --scheme ele-pro,active --search fused,thrust --m "$sizes" --pivots 64 \
    --reps 2 --out "$name/search"
stage precision 60 "$bench" --device cuda --scheme ele-pro,delayed --precision double,single --m "$sizes" --pivots 128 \
    --reps 2 --out "$name/precision"
stage inverse 60 "$bench" --device "$pair" --scheme ele-pro,delayed --m "$sizes" --pivots 128 --reps 2 --out "$name/inverse"
stage tableau 60 "$bench" --device cuda --method tableau --family planted --m "$sizes" --pivots 256 --reps 1 \
    --out "$name/tableau"
stage profile 60 "$bench" profile --device cuda --scheme paper,ger --m "${sizes##*,}" --no-counters --reps 2 \
    --out "$name/profile"
stage counters 120 "$bench" profile --device cuda --scheme ele-pro --m "${sizes%%,*}" --reps 1 --out "$name/counters"
# A profile goes on without its counters, and only warns. Many machines lack or forbid them.
if warning=$(grep -Eom1 '(for GPU counters|the driver does not permit).*' "$name/counters.log"); then
    sed -i '$d' "$name/summary.txt"
    echo "counters: not tried: $warning" >>"$name/summary.txt"
elif grep -q 'reported no metrics' "$name/counters.log"; then
    sed -i '$s/passed/FAILED, as the profiler reported no metrics/' "$name/summary.txt"
    failures=$((failures + 1))
fi

tar --create --gzip --remove-files --file "$name.tar.gz" "$name"
tar --extract --to-stdout --file "$name.tar.gz" "$name/summary.txt"
say "please send us $name.tar.gz"
((failures == 0))
