Require Import Coq.Logic.Classical_Prop.
Require Import Coq.Logic.FunctionalExtensionality.
Require Import Coq.Logic.PropExtensionality.
Require Import Coq.Relations.Relation_Operators.

Section Relations.

(** * Relations on any type *)

Variable A : Type.

Definition relation := A -> A -> Prop.

Definition subset (R S : relation) : Prop := forall x y, R x y -> S x y.
Definition I : relation := fun x y => x = y.
Definition top : relation := fun _ _ => True.
Definition bot : relation := fun _ _ => False.
Definition conv (R : relation) : relation := fun x y => R y x.
Definition star (R : relation) : relation := clos_refl_trans_1n A R.
Definition plus (R : relation) : relation := clos_trans_1n A R.
Definition compl (R : relation) : relation := fun x y => ~ R x y.
Definition comp (R S : relation) : relation := fun x z => exists y, R x y /\ S y z.
Definition under (R S : relation) : relation := fun y z => forall x, R x y -> S x z.
Definition over (R S : relation) : relation := fun x y => forall z, S y z -> R x z.
Definition impl (R S : relation) : relation := fun x y => R x y -> S x y.
Definition meet (R S : relation) : relation := fun x y => R x y /\ S x y.
Definition join (R S : relation) : relation := fun x y => R x y \/ S x y.
Definition mu (f : relation -> relation) : relation := fun x y => forall R, subset (f R) R -> R x y.
Definition nu (f : relation -> relation) : relation := fun x y => exists R, subset R (f R) /\ R x y.

Notation "⊤" := top.
Notation "⊥" := bot.
Notation "R °" := (conv R) (at level 1, left associativity, format "R °").
Notation "R ∗" := (star R) (at level 1, left associativity, format "R ∗").
Notation "R ⁺" := (plus R) (at level 1, left associativity, format "R ⁺").
Notation "¬ R" := (compl R) (at level 35, right associativity, format "¬ R").
Notation "R ∘ S" := (comp R S) (at level 40, left associativity).
Notation "R \ S" := (under R S) (at level 40, left associativity).
Notation "R / S" := (over R S) (at level 40, left associativity).
Notation "R → S" := (impl R S) (at level 40, left associativity).
Notation "R ∩ S" := (meet R S) (at level 45, left associativity).
Notation "R ∪ S" := (join R S) (at level 50, left associativity).
Notation "R ⊆ S" := (subset R S) (at level 70, no associativity).
Notation "⟨ 'μ' X :: R ⟩" := (mu (fun X : relation => R)) (at level 0, X name, R at level 200).
Notation "⟨ 'ν' X :: R ⟩" := (nu (fun X : relation => R)) (at level 0, X name, R at level 200).

(** * The axioms of relcalc's library, proved *)

Lemma same_pairs (R S : relation) : R ⊆ S -> S ⊆ R -> R = S.
Proof.
  intros RS SR. extensionality x. extensionality y.
  apply propositional_extensionality. split; [apply RS | apply SR].
Qed.

Ltac pointwise :=
  intros; try apply same_pairs;
  unfold subset, I, top, bot, conv, compl, comp, under, over, impl, meet, join in *;
  solve [firstorder (subst; eauto 6)].

Lemma ax_order_reflexive : forall R : relation, R ⊆ R.
Proof. pointwise. Qed.
Lemma ax_order_transitive : forall R S T : relation, R ⊆ S /\ S ⊆ T -> R ⊆ T.
Proof. pointwise. Qed.
Lemma ax_antisymmetry : forall R S : relation, R = S <-> R ⊆ S /\ S ⊆ R.
Proof. split; [intros ->; pointwise | intros [RS SR]; exact (same_pairs R S RS SR)]. Qed.
Lemma ax_bottom_least : forall R : relation, ⊥ ⊆ R.
Proof. pointwise. Qed.
Lemma ax_top_greatest : forall R : relation, R ⊆ ⊤.
Proof. pointwise. Qed.
Lemma ax_meet_connection : forall R S T : relation, R ⊆ S ∩ T <-> R ⊆ S /\ R ⊆ T.
Proof. pointwise. Qed.
Lemma ax_join_connection : forall R S T : relation, R ∪ S ⊆ T <-> R ⊆ T /\ S ⊆ T.
Proof. pointwise. Qed.
Lemma ax_heyting : forall R S T : relation, R ∩ S ⊆ T <-> R ⊆ S → T.
Proof. pointwise. Qed.
Lemma ax_compose_associative : forall R S T : relation, R ∘ S ∘ T = R ∘ (S ∘ T).
Proof. pointwise. Qed.
Lemma ax_left_unit : forall R : relation, I ∘ R = R.
Proof. pointwise. Qed.
Lemma ax_right_unit : forall R : relation, R ∘ I = R.
Proof. pointwise. Qed.
Lemma ax_under_connection : forall R S T : relation, R ∘ S ⊆ T <-> S ⊆ R \ T.
Proof. pointwise. Qed.
Lemma ax_over_connection : forall R S T : relation, R ∘ S ⊆ T <-> R ⊆ T / S.
Proof. pointwise. Qed.
Lemma ax_converse_connection : forall R S : relation, R° ⊆ S <-> R ⊆ S°.
Proof. pointwise. Qed.
Lemma ax_converse_compose : forall R S : relation, (R ∘ S)° = S° ∘ R°.
Proof. pointwise. Qed.
Lemma ax_converse_identity : I° = I.
Proof. pointwise. Qed.
Lemma ax_modularity_left : forall R S T : relation, R ∘ S ∩ T ⊆ R ∘ (S ∩ R° ∘ T).
Proof. intros R S T x z [[y [xRy ySz]] xTz]. exists y. repeat split; trivial. exists x. split; trivial. Qed.
Lemma ax_star_unfold : forall R : relation, I ∪ R ∘ R∗ ⊆ R∗.
Proof. intros R x z [[] | [y [first rest]]]; [left | right with y; assumption]. Qed.
Lemma ax_star_induction : forall R T : relation, I ∪ R ∘ T ⊆ T -> R∗ ⊆ T.
Proof.
  intros R T closed x z path.
  induction path as [| x y z]; apply closed; [left; reflexivity | right; exists y; split; assumption].
Qed.
Lemma ax_plus_definition : forall R : relation, R⁺ = R ∘ R∗.
Proof.
  intro R. apply same_pairs; intros x z.
  - induction 1 as [x y first | x y z first _ rest]; exists y; split; trivial.
    + left.
    + apply ax_star_unfold. right. exact rest.
  - intros [y [first rest]]. revert x first.
    induction rest as [| y v z step _ more]; intros u first; [left | right with y; [| apply more]]; assumption.
Qed.
Lemma ax_complement_definition : forall R : relation, ¬R = R → ⊥.
Proof. reflexivity. Qed.
Lemma ax_excluded_middle : forall R : relation, R ∪ ¬R = ⊤.
Proof. intro R. apply same_pairs; intros x y _; [split | apply classic]. Qed.
Lemma ax_cone_rule : forall R : relation, R <> ⊥ -> ⊤ ∘ R ∘ ⊤ = ⊤.
Proof.
  intros R inhabited. apply same_pairs; intros x y _; [split |].
  apply NNPP. intro none. apply inhabited, same_pairs; [| apply ax_bottom_least].
  intros u v uRv. apply none. exists v. repeat split. exists u. repeat split. exact uRv.
Qed.

(** * The rules of relcalc's kernel, proved

    Assumption, implication, negation and the universal quantifier are Coq's own. *)

Notation Eq := (@eq relation) (only parsing).
Notation Ex := (@ex relation) (only parsing).

Lemma Refl R : Eq R R. Proof. reflexivity. Qed.
Lemma Sym R S : Eq R S -> S = R. Proof. congruence. Qed.
Lemma Trans R S T : Eq R S -> S = T -> R = T. Proof. congruence. Qed.
Lemma ReflIff p : p <-> p. Proof. tauto. Qed.
Lemma SymIff p q : (p <-> q) -> (q <-> p). Proof. tauto. Qed.
Lemma TransIff p q r : (p <-> q) -> (q <-> r) -> (p <-> r). Proof. tauto. Qed.
Lemma Cong1 f R R' : Eq R R' -> Eq (f R) (f R'). Proof. congruence. Qed.
Lemma Cong2 f R R' S S' : Eq R R' -> Eq S S' -> Eq (f R S) (f R' S'). Proof. congruence. Qed.
Lemma CongRel f R R' S S' : Eq R R' -> Eq S S' -> (f R S <-> f R' S'). Proof. intros [] []. tauto. Qed.
Lemma CongNot p p' : (p <-> p') -> (~ p <-> ~ p'). Proof. tauto. Qed.
Lemma CongAnd p p' q q' : (p <-> p') -> (q <-> q') -> (p /\ q <-> p' /\ q'). Proof. tauto. Qed.
Lemma CongOr p p' q q' : (p <-> p') -> (q <-> q') -> (p \/ q <-> p' \/ q'). Proof. tauto. Qed.
Lemma CongImp p p' q q' : (p <-> p') -> (q <-> q') -> ((p -> q) <-> (p' -> q')). Proof. tauto. Qed.
Lemma CongIff p p' q q' : (p <-> p') -> (q <-> q') -> ((p <-> q) <-> (p' <-> q')). Proof. tauto. Qed.
Lemma CongMu f g : (forall X, f X = g X) -> mu f = mu g.
Proof. intro same. f_equal. extensionality X. apply same. Qed.
Lemma CongNu f g : (forall X, f X = g X) -> nu f = nu g.
Proof. intro same. f_equal. extensionality X. apply same. Qed.
Lemma CongAll p q : (forall X : relation, p X <-> q X) -> ((forall X, p X) <-> (forall X, q X)).
Proof. firstorder. Qed.
Lemma CongEx p q : (forall X, p X <-> q X) -> (Ex p <-> Ex q). Proof. firstorder. Qed.
Lemma Equanimity p q : (p <-> q) -> p -> q. Proof. tauto. Qed.
Lemma Mutual (p q : Prop) : (p -> q) -> (q -> p) -> (p <-> q). Proof. tauto. Qed.
Lemma Truth : True. Proof. split. Qed.
Lemma Conjoin (p q : Prop) : p -> q -> p /\ q. Proof. tauto. Qed.
Lemma AndLeft p q : p /\ q -> p. Proof. tauto. Qed.
Lemma AndRight p q : p /\ q -> q. Proof. tauto. Qed.
Lemma OrLeft (p q : Prop) : p -> p \/ q. Proof. tauto. Qed.
Lemma OrRight (p q : Prop) : q -> p \/ q. Proof. tauto. Qed.
Lemma ByCases (p q r : Prop) : p \/ q -> (p -> r) -> (q -> r) -> r. Proof. tauto. Qed.
Lemma ByContradiction p : ~ ~ p -> p. Proof. apply NNPP. Qed.
Lemma Witness (p : relation -> Prop) R : p R -> Ex p. Proof. eauto. Qed.
Lemma Choose p (q : Prop) : Ex p -> (forall X, p X -> q) -> q. Proof. firstorder. Qed.

Lemma MuInduction f R : f R ⊆ R -> mu f ⊆ R.
Proof. intros prefix x y least. exact (least R prefix). Qed.
Lemma NuInduction f R : R ⊆ f R -> R ⊆ nu f.
Proof. intros postfix x y xRy. exists R. split; assumption. Qed.
Lemma MuComputation f : (forall X Y, X ⊆ Y -> f X ⊆ f Y) -> f (mu f) = mu f.
Proof.
  intro monotonic. assert (prefix : f (mu f) ⊆ mu f).
  { intros x y pair R closed. apply closed. revert x y pair. apply monotonic, MuInduction, closed. }
  apply same_pairs; [| apply MuInduction, monotonic]; exact prefix.
Qed.
Lemma NuComputation f : (forall X Y, X ⊆ Y -> f X ⊆ f Y) -> f (nu f) = nu f.
Proof.
  intro monotonic. assert (postfix : nu f ⊆ f (nu f)).
  { intros x y [R [dense xRy]]. apply (monotonic R); [apply NuInduction | apply dense]; assumption. }
  apply same_pairs; [apply NuInduction, monotonic |]; exact postfix.
Qed.

Lemma MonoConv R R' : R ⊆ R' -> R° ⊆ R'°. Proof. pointwise. Qed.
Lemma MonoCompl R R' : R' ⊆ R -> ¬R ⊆ ¬R'. Proof. pointwise. Qed.
Lemma MonoComp R R' S S' : R ⊆ R' -> S ⊆ S' -> R ∘ S ⊆ R' ∘ S'. Proof. pointwise. Qed.
Lemma MonoUnder R R' S S' : R' ⊆ R -> S ⊆ S' -> R \ S ⊆ R' \ S'. Proof. pointwise. Qed.
Lemma MonoOver R R' S S' : R ⊆ R' -> S' ⊆ S -> R / S ⊆ R' / S'. Proof. pointwise. Qed.
Lemma MonoImpl R R' S S' : R' ⊆ R -> S ⊆ S' -> R → S ⊆ R' → S'. Proof. pointwise. Qed.
Lemma MonoMeet R R' S S' : R ⊆ R' -> S ⊆ S' -> R ∩ S ⊆ R' ∩ S'. Proof. pointwise. Qed.
Lemma MonoJoin R R' S S' : R ⊆ R' -> S ⊆ S' -> R ∪ S ⊆ R' ∪ S'. Proof. pointwise. Qed.
Lemma MonoStar R R' : R ⊆ R' -> R∗ ⊆ R'∗.
Proof. intros below x z. induction 1 as [| x y z]; [left | right with y; auto]. Qed.
Lemma MonoPlus R R' : R ⊆ R' -> R⁺ ⊆ R'⁺.
Proof. intros below x z. induction 1 as [| x y z]; [left | right with y]; auto. Qed.
Lemma MonoMu f g : (forall X, f X ⊆ g X) -> mu f ⊆ mu g.
Proof. intros below x y least R prefix. apply least. intros u v pair. apply prefix, below, pair. Qed.
Lemma MonoNu f g : (forall X, f X ⊆ g X) -> nu f ⊆ nu g.
Proof. intros below x y [R [postfix xRy]]. exists R. split; trivial. intros u v pair. apply below, postfix, pair. Qed.

(* No proof below looks inside an operator, so Coq is told to unfold them last. *)
Strategy opaque [subset I top bot conv star plus compl comp under over impl meet join mu nu].
