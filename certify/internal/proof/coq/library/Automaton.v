(* Automata that read tuples of integers: the signs first, and then the digits from the most significant. *)
Require Import ZArith List Bool FMapPositive Strings.Byte.
Require Import Notions Digits.
Import ListNotations.

(* The edges of a state: a decision tree on the digit of each track in turn. *)
Inductive tree := Target (q : positive) | Split (children : list tree).

(* Whether each state accepts, and its edges. States 1 and 2 are sinks, and state 3 reads the signs, as 0 or k-1. *)
Definition automaton := PositiveMap.t (bool * tree).

Definition sink (accepting : bool) : positive := if accepting then 2 else 1.

Definition state (A : automaton) (q : positive) : bool * tree :=
  match q with
  | 1 => (false, Target 1)
  | 2 => (true, Target 2)
  | _ => match PositiveMap.find q A with Some s => s | None => (false, Target 1) end
  end%positive.

Definition final A q := fst (state A q).

Fixpoint walk (t : tree) (letter : list nat) : positive :=
  match t, letter with
  | Target q, _ => q
  | Split children, d :: letter => walk (nth d children (Target 1)) letter
  | Split _, [] => 1
  end.

Definition step A q letter := walk (snd (state A q)) letter.

Lemma step_sink A b letter : step A (sink b) letter = sink b.
Proof. now destruct b, letter. Qed.

Section Base.
  Variables (k : Z) (A : automaton).

  Let advance q xs := step A q (map (digit k) xs).

  Definition run xs := read k (advance 3) advance (enough_digits xs) xs.
  Definition accepts xs := final A (run xs).

  (* Padding changes nothing. Every check asks this of its automata. *)
  Definition padded arity := forallb (fun xs => advance (advance 3 xs) xs =? advance 3 xs)%positive (signs arity).

  Lemma run_step xs : (2 <= k)%Z -> padded (length xs) = true -> run xs = step A (run (shift k xs)) (map (digit k) xs).
  Proof.
    intros base P. apply (read_step k base _ advance (length xs)); auto.
    intros ys L F%fits_signs. rewrite L in F. apply Pos.eqb_eq. revert ys F L. unfold padded in P. rewrite forallb_forall in P. auto.
  Qed.

  (* The digits to come may still make the answer b. *)
  Definition hopeful (b : bool) xs := run xs <> sink (negb b).

  Lemma accepts_hopeful b xs : accepts xs = b -> hopeful b xs.
  Proof. unfold accepts. intros H E. rewrite E in H. now destruct b. Qed.

  Lemma hopeful_shift b xs : (2 <= k)%Z -> padded (length xs) = true -> hopeful b xs -> hopeful b (shift k xs).
  Proof. intros base P H E. apply H. now rewrite run_step, E, step_sink. Qed.
End Base.

(* The rest reads an automaton from text, which Coq parses faster than terms. It needs no proof: any result is checked. *)
Inductive text := End | More (b : byte) (rest : text).
Definition of_bytes := fold_right More End.
Fixpoint to_bytes t := match t with End => [] | More b rest => b :: to_bytes rest end.
Declare Scope text_scope.
Delimit Scope text_scope with text.
String Notation text of_bytes to_bytes : text_scope.

(* A number is written in base 32: its last digit from "0" up, and those before it from "P" up. *)
Fixpoint numbers (t : text) (high : N) : list N :=
  match t with
  | End => []
  | More b rest => let c := (Byte.to_N b - 48)%N in
    if (c <? 32)%N then (32 * high + c)%N :: numbers rest 0 else numbers rest (32 * high + c - 32)
  end.

Definition numbered {X} (first : positive) (xs : list X) : PositiveMap.t X :=
  snd (fold_left (fun '(i, m) x => (Pos.succ i, PositiveMap.add i x m)) xs (first, PositiveMap.empty X)).

(* Each number is an instruction for a machine with a stack of trees. 0 joins the top k in a Split, and remembers it.
   1 and 2 make the top tree the next state, rejecting or accepting. 2q+1 pushes Target q, and 2i+2 the i-th Split. *)
Definition decode (k : Z) (lines : list text) : automaton :=
  let k := Z.to_nat k in
  let execute '(stack, i, splits, states) n :=
    match n with
    | 0 => let t := Split (rev (firstn k stack)) in (t :: skipn k stack, Pos.succ i, PositiveMap.add i t splits, states)
    | 1 | 2 => (tl stack, i, splits, (n =? 2, hd (Target 1) stack) :: states)
    | N.pos q~1 => (Target q :: stack, i, splits, states)
    | N.pos j~0 => (match PositiveMap.find (Pos.pred j) splits with Some t => t | None => Target 1 end :: stack, i, splits, states)
    end%N in
  numbered 3 (rev' (snd (fold_left (fun m line => fold_left execute (numbers line 0) m) lines ([], 1%positive, PositiveMap.empty _, [])))).
