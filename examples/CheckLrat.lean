-- Checks NAME.cnf against NAME.lrat with the verified LRAT checker of Lean 4: lean --run CheckLrat.lean NAME...
import Std.Tactic.BVDecide
open Std.Sat Std.Tactic.BVDecide
def main (args : List String) : IO UInt32 := do
  let mut bad : UInt32 := 0
  for base in args do
    let mut clauses : Array (CNF.Clause Nat) := #[]
    for line in (← IO.FS.lines (base ++ ".cnf")) do
      if !(line.startsWith "c" || line.startsWith "p") then
        let lits := (line.splitOn " ").filterMap String.toInt? |>.filter (· != 0)
        clauses := clauses.push (lits.map fun l => (l.natAbs - 1, decide (l > 0)))
    let proof ← LRAT.loadLRATProof (base ++ ".lrat")
    let ok := LRAT.check proof ⟨clauses⟩
    IO.println s!"{ok} {base}"
    if !ok then bad := 1
  return bad
