(* Definitions and lemmas that exported files draw on. Each file gets the paragraphs that it names, and no others. *)
From Coq Require Import Reals Lra Classical.
Open Scope R_scope.

(* "If P then a else b" is a where P holds, and b where it doesn't. *)
Definition If_then_else (P : Prop) (a b : R) : R :=
  if ClassicalDedekindReals.sig_not_dec P then a else b.
Notation "'If' P 'then' a 'else' b" := (If_then_else P a b) (at level 200, right associativity).

(* a to the power b, wherever that is a real number; 0 to the power 0 is 1. For a < 0, b must be an integer, and
   then the cosine is 1 or -1. *)
Definition power (a b : R) : R :=
  If 0 < a then exp (b * ln a) else If a = 0 then (If b = 0 then 1 else 0) else cos (PI * b) * exp (b * ln (- a)).

(* The point of [0, 1] at which f is u: the supremum of 0 and of all such points. *)
Definition inverse (f : R -> R) (u : R) : R.
Proof.
  refine (proj1_sig (completeness (fun t => t = 0 \/ 0 <= t <= 1 /\ f t = u) _ _)).
  - exists 1; intros t [->|[[_ below] _]]; [exact Rle_0_1|exact below].
  - exists 0; now left.
Defined.

(* A function on [0, 1] is continuous at a. *)
Definition continuous_at (f : R -> R) (a : R) : Prop :=
  forall eps, 0 < eps -> exists delta, 0 < delta /\
  forall u, 0 <= u <= 1 -> Rabs (u - a) < delta -> Rabs (f u - f a) < eps.

(* A function on [0, 1] is continuous from the left at a. *)
Definition left_continuous_at (f : R -> R) (a : R) : Prop :=
  forall eps, 0 < eps -> exists delta, 0 < delta /\
  forall u, 0 <= u <= 1 -> a - delta < u < a -> Rabs (f u - f a) < eps.

(* A function on [0, 1] is continuous from the right at a. *)
Definition right_continuous_at (f : R -> R) (a : R) : Prop :=
  forall eps, 0 < eps -> exists delta, 0 < delta /\
  forall u, 0 <= u <= 1 -> a < u < a + delta -> Rabs (f u - f a) < eps.

(* A function on the unit square is continuous at (a, b). *)
Definition jointly_continuous_at (f : R -> R -> R) (a b : R) : Prop :=
  forall eps, 0 < eps -> exists delta, 0 < delta /\
  forall u v, 0 <= u <= 1 -> 0 <= v <= 1 -> Rabs (u - a) < delta -> Rabs (v - b) < delta -> Rabs (f u v - f a b) < eps.

(* Logic *)

Lemma truth : True.
Proof. trivial. Qed.

Lemma both (P Q : Prop) : P -> Q -> P /\ Q.
Proof. tauto. Qed.

Lemma first_of (P Q : Prop) : P /\ Q -> P.
Proof. tauto. Qed.

Lemma second_of (P Q : Prop) : P /\ Q -> Q.
Proof. tauto. Qed.

Lemma by_first (P Q : Prop) : P -> P \/ Q.
Proof. tauto. Qed.

Lemma by_second (P Q : Prop) : Q -> P \/ Q.
Proof. tauto. Qed.

Lemma not_first (P Q : Prop) : ~ P -> ~ (P /\ Q).
Proof. tauto. Qed.

Lemma not_second (P Q : Prop) : ~ Q -> ~ (P /\ Q).
Proof. tauto. Qed.

Lemma neither (P Q : Prop) : ~ P -> ~ Q -> ~ (P \/ Q).
Proof. tauto. Qed.

Lemma vacuous (P Q : Prop) : ~ P -> P -> Q.
Proof. tauto. Qed.

Lemma regardless (P Q : Prop) : Q -> P -> Q.
Proof. tauto. Qed.

Lemma not_implied (P Q : Prop) : P -> ~ Q -> ~ (P -> Q).
Proof. tauto. Qed.

Lemma not_not (P : Prop) : ~ ~ P -> P.
Proof. apply NNPP. Qed.

Lemma recast (P Q : Prop) : P = Q -> P -> Q.
Proof. now intros ->. Qed.

Lemma recast_back (P Q : Prop) : P = Q -> Q -> P.
Proof. now intros ->. Qed.

Lemma absurdity (P : Prop) : False -> P.
Proof. tauto. Qed.

Lemma split_or (P Q : Prop) : P \/ Q -> ~ P -> ~ Q -> False.
Proof. tauto. Qed.

Lemma split_implies (P Q : Prop) : (P -> Q) -> ~ ~ P -> ~ Q -> False.
Proof. tauto. Qed.

Lemma split_not_and (P Q : Prop) : ~ (P /\ Q) -> ~ ~ P -> ~ ~ Q -> False.
Proof. tauto. Qed.

Lemma nor_first (P Q : Prop) : ~ (P \/ Q) -> ~ P.
Proof. tauto. Qed.

Lemma nor_second (P Q : Prop) : ~ (P \/ Q) -> ~ Q.
Proof. tauto. Qed.

Lemma premise_held (P Q : Prop) : ~ (P -> Q) -> P.
Proof. apply not_imply_elim. Qed.

Lemma conclusion_failed (P Q : Prop) : ~ (P -> Q) -> ~ Q.
Proof. tauto. Qed.

Lemma witnessed {A : Type} (P : A -> Prop) (a : A) : P a -> exists v, P v.
Proof. now exists a. Qed.

Lemma some_one {A : Type} (P : A -> Prop) (Q : Prop) : (exists v, P v) -> (forall v, P v -> Q) -> Q.
Proof. intros [v Hv] Hq; exact (Hq v Hv). Qed.

Lemma constantly (P : R -> Prop) : (exists v, P v) -> exists c, P (c 0).
Proof. intros [v Hv]; now exists (fun _ => v). Qed.

Lemma none (P : R -> Prop) : (forall v, ~ P v) -> ~ exists v, P v.
Proof. intros Hn [v Hv]; now apply (Hn v). Qed.

Lemma not_lt (a b : R) : b <= a -> ~ a < b.
Proof. apply Rle_not_lt. Qed.

Lemma not_le (a b : R) : b < a -> ~ a <= b.
Proof. apply Rlt_not_le. Qed.

Lemma from_not_lt (a b : R) : ~ a < b -> b <= a.
Proof. apply Rnot_lt_le. Qed.

Lemma from_not_le (a b : R) : ~ a <= b -> b < a.
Proof. apply Rnot_le_lt. Qed.

Lemma same (a : R) : a = a.
Proof. reflexivity. Qed.

Lemma same_function (f g : R -> R) : (forall v, f v = g v) -> (fun v => f v) = (fun v => g v).
Proof. apply FunctionalExtensionality.functional_extensionality. Qed.

Lemma flip (a b : R) : a = b -> b = a.
Proof. now intros ->. Qed.

Lemma chain (a b c : R) : a = b -> b = c -> a = c.
Proof. now intros ->. Qed.

(* Choices *)

Lemma If_true (P : Prop) (a b : R) : P -> (If P then a else b) = a.
Proof. unfold If_then_else; destruct ClassicalDedekindReals.sig_not_dec; tauto. Qed.

Lemma If_false (P : Prop) (a b : R) : ~ P -> (If P then a else b) = b.
Proof. unfold If_then_else; destruct ClassicalDedekindReals.sig_not_dec; tauto. Qed.

Lemma If_alike (P Q : Prop) (a b : R) : (P -> Q) -> (Q -> P) -> (If P then a else b) = (If Q then a else b).
Proof. intros; destruct (classic P); [rewrite 2 If_true|rewrite 2 If_false]; tauto. Qed.

Lemma min_first (a b : R) : a <= b -> Rmin a b = a.
Proof. apply Rmin_left. Qed.

Lemma min_second (a b : R) : b <= a -> Rmin a b = b.
Proof. apply Rmin_right. Qed.

Lemma max_first (a b : R) : b <= a -> Rmax a b = a.
Proof. apply Rmax_left. Qed.

Lemma max_second (a b : R) : a <= b -> Rmax a b = b.
Proof. apply Rmax_right. Qed.

Lemma abs_above (a : R) : 0 <= a -> Rabs a = a.
Proof. apply Rabs_pos_eq. Qed.

Lemma abs_below (a : R) : a <= 0 -> Rabs a = - a.
Proof. apply Rabs_left1. Qed.

(* Signs *)

Definition sign_rule (a b c : R) : Prop :=
  0 < a /\ 0 < b /\ 0 < c \/ a < 0 /\ b < 0 /\ 0 < c \/ 0 < a /\ b < 0 /\ c < 0 \/ a < 0 /\ 0 < b /\ c < 0 \/
  a = 0 /\ c = 0 \/ b = 0 /\ c = 0.

Lemma product_signs (a b : R) : sign_rule a b (a * b).
Proof.
  unfold sign_rule. destruct (Rtotal_order a 0) as [Ha|[->|Ha]], (Rtotal_order b 0) as [Hb|[->|Hb]];
  rewrite ?Rmult_0_l, ?Rmult_0_r; auto 7.
  - assert (0 < a * b) by (generalize (Rmult_lt_0_compat (- a) (- b)); lra); auto 7.
  - assert (a * b < 0) by (generalize (Rmult_lt_0_compat (- a) b); lra); auto 7.
  - assert (a * b < 0) by (generalize (Rmult_lt_0_compat a (- b)); lra); auto 7.
  - pose proof (Rmult_lt_0_compat a b Ha Hb); auto 7.
Qed.

Lemma quotient_signs (a b : R) : sign_rule a b (a / b).
Proof.
  unfold sign_rule, Rdiv. destruct (Req_dec b 0) as [->|Hb]; [rewrite Rinv_0, Rmult_0_r; auto 7|].
  assert (Hi : 0 < b /\ 0 < / b \/ b < 0 /\ / b < 0).
  { destruct (Rdichotomy _ _ Hb); auto using Rinv_0_lt_compat, Rinv_lt_0_compat. }
  destruct Hi as [[Hs Hi]|[Hs Hi]], (product_signs a (/ b)) as [Hp|[Hp|[Hp|[Hp|[Hp|Hp]]]]];
  decompose [and] Hp; auto 7; exfalso; lra.
Qed.

(* Exponentials, logarithms and powers *)

Lemma exp_positive (a : R) : 0 < exp a.
Proof. apply exp_pos. Qed.

Lemma exp_zero : exp 0 = 1.
Proof. apply exp_0. Qed.

Lemma exp_sum (a b u v : R) : exp a = u -> exp b = v -> exp (a + b) = u * v.
Proof. intros <- <-; apply exp_plus. Qed.

Lemma exp_double (a u : R) : exp a = u -> exp (2 * a) = u ^ 2.
Proof. intros <-; replace (2 * a) with (a + a) by ring; rewrite exp_plus; ring. Qed.

Lemma exp_opposite (a u : R) : exp a = u -> exp (- a) = 1 / u.
Proof. intros <-; rewrite exp_Ropp; lra. Qed.

Lemma exp_of_ln (a : R) : 0 < a -> exp (ln a) = a.
Proof. apply exp_ln. Qed.

Lemma ln_of_exp (a : R) : ln (exp a) = a.
Proof. apply ln_exp. Qed.

Lemma ln_one : ln 1 = 0.
Proof. apply ln_1. Qed.

Lemma ln_positive (a : R) : 1 < a -> 0 < ln a.
Proof. intros Ha; rewrite <- ln_1; apply ln_increasing; lra. Qed.

Lemma ln_product (a b u v : R) : 0 < a -> 0 < b -> ln a = u -> ln b = v -> ln (a * b) = u + v.
Proof. intros Ha Hb <- <-; now apply ln_mult. Qed.

Lemma ln_square (a u : R) : 0 < a -> ln a = u -> ln (a ^ 2) = 2 * u.
Proof. intros Ha <-; replace (a ^ 2) with (a * a) by ring; rewrite ln_mult; lra. Qed.

Lemma ln_inverse (a u : R) : 0 < a -> ln a = u -> ln (1 / a) = - u.
Proof. intros Ha <-; unfold Rdiv; rewrite Rmult_1_l; now apply ln_Rinv. Qed.

Lemma tanh_by_exp (a : R) : tanh a = 1 - 2 / (exp (a * 2) + 1).
Proof.
  unfold tanh, sinh, cosh. replace (a * 2) with (a + a) by ring. rewrite exp_Ropp, exp_plus.
  pose proof (exp_pos a). field; split; nra.
Qed.

Lemma power_positive (a b : R) : 0 < a -> power a b = exp (b * ln a).
Proof. intros Ha; unfold power; now rewrite If_true. Qed.

Lemma power_zero (a b : R) : a = 0 -> b <> 0 -> power a b = 0.
Proof. intros Ha Hb; unfold power; now rewrite If_false, If_true, If_false by lra. Qed.

Lemma power_zero_zero (a b : R) : a = 0 -> b = 0 -> power a b = 1.
Proof. intros Ha Hb; unfold power; now rewrite If_false, 2 If_true by lra. Qed.

Lemma power_negative (a b : R) : a < 0 -> power a b = cos (PI * b) * exp (b * ln (- a)).
Proof. intros Ha; unfold power; now rewrite 2 If_false by lra. Qed.

Lemma cos_whole (n : nat) : cos (PI * INR n) = (-1) ^ n.
Proof.
  induction n as [|n Hn]; [simpl; now rewrite Rmult_0_r, cos_0|].
  rewrite S_INR, Rmult_plus_distr_l, Rmult_1_r, neg_cos, Hn; simpl; ring.
Qed.

Lemma power_whole (a : R) (n : nat) : a ^ n = power a (IZR (Z.of_nat n)).
Proof.
  rewrite <- INR_IZR_INZ. destruct (Rtotal_order a 0) as [Ha|[->|Ha]].
  - rewrite power_negative, cos_whole by easy. fold (Rpower (- a) (INR n)).
    rewrite Rpower_pow, <- Rpow_mult_distr by lra. f_equal; ring.
  - destruct n as [|n]; [now rewrite power_zero_zero|]. rewrite power_zero; [simpl; ring|easy|now apply not_0_INR].
  - rewrite power_positive by easy. symmetry; now apply Rpower_pow.
Qed.

Lemma power_inverse (a : R) (n : nat) : 1 / a ^ n = power a (- IZR (Z.of_nat n)).
Proof.
  unfold Rdiv. rewrite Rmult_1_l, (power_whole a), <- INR_IZR_INZ. destruct (Rtotal_order a 0) as [Ha|[Ha|Ha]].
  - rewrite 2 power_negative, <- Ropp_mult_distr_r, <- Ropp_mult_distr_l by easy.
    rewrite cos_neg, exp_Ropp, cos_whole, Rinv_mult, <- pow_inv. do 2 f_equal; field.
  - destruct (Req_dec (INR n) 0); [rewrite 2 power_zero_zero|rewrite 2 power_zero, Rinv_0]; lra.
  - now rewrite 2 power_positive, <- Ropp_mult_distr_l, exp_Ropp.
Qed.

Lemma power_half (a : R) : sqrt a = power a (1 / 2).
Proof.
  destruct (Rtotal_order a 0) as [Ha|[->|Ha]].
  - rewrite power_negative, sqrt_neg_0 by lra. replace (PI * (1 / 2)) with (PI / 2) by field. rewrite cos_PI2; ring.
  - rewrite power_zero, sqrt_0; lra.
  - rewrite power_positive, <- Rpower_sqrt by easy. unfold Rpower; f_equal; field.
Qed.

(* Angles *)

Lemma tan_by_sin (a : R) : tan a = sin a / cos a.
Proof. reflexivity. Qed.

Lemma cos_by_sin (a : R) : cos a = sin (a + PI / 2).
Proof. rewrite cos_sin; f_equal; ring. Qed.

Lemma acos_by_asin (a : R) : - 1 <= a -> a <= 1 -> acos a = PI / 2 - asin a.
Proof. intros Ha Hb; now apply acos_asin. Qed.

Lemma cos_square (a : R) : cos a ^ 2 = 1 - sin a ^ 2.
Proof. pose proof (sin2_cos2 a) as Hs; unfold Rsqr in Hs; lra. Qed.

Lemma sin_short (a : R) : cos a <> 0 -> sin a + 1 <> 0 /\ sin a - 1 <> 0.
Proof. intros Hc%(pow_nonzero _ 2); rewrite cos_square in Hc; split; contradict Hc; nra. Qed.

Lemma sin_ahead (a u : R) : cos a = u -> sin (a + PI / 2) = u.
Proof. intros <-; rewrite sin_plus, sin_PI2, cos_PI2; ring. Qed.

Lemma cos_ahead (a u : R) : sin a = u -> cos (a + PI / 2) = - u.
Proof. intros <-; rewrite cos_plus, sin_PI2, cos_PI2; ring. Qed.

Lemma sin_behind (a u : R) : cos a = u -> sin (a - PI / 2) = - u.
Proof. intros <-; rewrite sin_minus, sin_PI2, cos_PI2; ring. Qed.

Lemma cos_behind (a u : R) : sin a = u -> cos (a - PI / 2) = u.
Proof. intros <-; rewrite cos_minus, sin_PI2, cos_PI2; ring. Qed.

Lemma sin_opposite (a u : R) : sin a = u -> sin (- a) = - u.
Proof. intros <-; apply sin_neg. Qed.

Lemma asin_opposite (a u : R) : asin a = u -> asin (- a) = - u.
Proof. intros <-; apply asin_opp. Qed.

Lemma atan_opposite (a u : R) : atan a = u -> atan (- a) = - u.
Proof. intros <-; apply atan_opp. Qed.

Lemma tan_opposite (a u : R) : tan a = u -> tan (- a) = - u.
Proof. intros <-; apply tan_neg. Qed.

Lemma sin_at_0 : sin 0 = 0.
Proof. apply sin_0. Qed.

Lemma sin_at_30 : sin (PI / 6) = 1 / 2.
Proof. apply sin_PI6. Qed.

Lemma sin_at_45 : sin (PI / 4) = 1 / sqrt 2.
Proof. apply sin_PI4. Qed.

Lemma sin_at_60 : sin (PI / 3) = sqrt 3 / 2.
Proof. apply sin_PI3. Qed.

Lemma cos_at_0 : cos 0 = 1.
Proof. apply cos_0. Qed.

Lemma cos_at_30 : cos (PI / 6) = sqrt 3 / 2.
Proof. apply cos_PI6. Qed.

Lemma cos_at_45 : cos (PI / 4) = 1 / sqrt 2.
Proof. apply cos_PI4. Qed.

Lemma cos_at_60 : cos (PI / 3) = 1 / 2.
Proof. apply cos_PI3. Qed.

Lemma cos_at_180 : cos PI = - 1.
Proof. apply cos_PI. Qed.

Lemma sin_of_asin (a : R) : - 1 <= a -> a <= 1 -> sin (asin a) = a.
Proof. intros Ha Hb; now apply sin_asin. Qed.

Lemma cos_of_asin (a : R) : - 1 <= a -> a <= 1 -> cos (asin a) = sqrt (1 - a * a).
Proof. intros Ha Hb; now apply cos_asin. Qed.

Lemma sin_of_atan (a : R) : sin (atan a) = a / sqrt (1 + a * a).
Proof. apply sin_atan. Qed.

Lemma cos_of_atan (a : R) : cos (atan a) = 1 / sqrt (1 + a * a).
Proof. apply cos_atan. Qed.

Lemma tan_of_atan (a : R) : tan (atan a) = a.
Proof. apply tan_atan. Qed.

Lemma asin_of_sin (a u : R) : 0 <= a -> a <= PI / 2 -> sin a = u -> asin u = a.
Proof. intros Ha Hb <-; apply asin_sin; lra. Qed.

Lemma atan_of_tan (a u : R) : 0 <= a -> a <= PI / 3 -> tan a = u -> atan u = a.
Proof. intros Ha Hb <-; pose proof PI_RGT_0; apply atan_tan; lra. Qed.

Lemma asin_by_atan (a : R) : 0 < 1 - a * a -> asin a = atan (a / exp (ln (1 - a * a) / 2)).
Proof.
  intros Ha; rewrite asin_atan, <- Rpower_sqrt by (unfold Rsqr; nra). unfold Rpower, Rsqr; do 3 f_equal; field.
Qed.

Lemma sin_turned (a : R) (n : Z) : sin a = sin (a - 2 * IZR n * PI).
Proof.
  rewrite sin_minus. replace (2 * IZR n * PI) with (2 * (IZR n * PI)) by ring.
  rewrite cos_2a_sin, sin_2a, (sin_eq_0_1 (IZR n * PI)) by now exists n. ring.
Qed.

Lemma cos_turned (a : R) (n : Z) : cos a = cos (a - 2 * IZR n * PI).
Proof. rewrite 2 cos_sin, (sin_turned _ n); f_equal; ring. Qed.

Lemma pi_positive : 0 < PI.
Proof. apply PI_RGT_0. Qed.

(* A number of any size is exp s * u, with u of a moderate size. *)

Lemma scaled_plain (a b : R) : a = b -> a = exp 0 * b.
Proof. rewrite exp_0; lra. Qed.

Lemma scaled_exp (a s : R) : a = s -> exp a = exp s * 1.
Proof. intros ->; ring. Qed.

Lemma scaled_neg (a s u : R) : a = exp s * u -> - a = exp s * - u.
Proof. lra. Qed.

Lemma scaled_pow (a s u : R) : a = exp s * u -> a ^ 2 = exp (2 * s) * u ^ 2.
Proof. intros ->; rewrite (exp_double s _ eq_refl); ring. Qed.

Lemma scaled_mul (a b s t u v : R) : a = exp s * u -> b = exp t * v -> a * b = exp (s + t) * (u * v).
Proof. intros -> ->; rewrite exp_plus; ring. Qed.

Lemma scaled_div (a b s t u v : R) : a = exp s * u -> b = exp t * v -> a / b = exp (s - t) * (u / v).
Proof. intros -> ->; unfold Rminus, Rdiv; rewrite exp_plus, exp_Ropp, Rinv_mult; ring. Qed.

Lemma scaled_add (a b s t u v : R) : a = exp s * u -> b = exp t * v -> a + b = exp s * (u + exp (t - s) * v).
Proof. intros -> ->; replace t with (s + (t - s)) at 1 by ring; rewrite exp_plus; ring. Qed.

Lemma scaled_add_second (a b s t u v : R) : a = exp s * u -> b = exp t * v -> a + b = exp t * (v + exp (s - t) * u).
Proof. intros Ha Hb; rewrite Rplus_comm; now apply scaled_add. Qed.

Lemma scaled_log (a s u : R) : a = exp s * u -> 0 < u -> ln a = exp 0 * (s + ln u).
Proof. intros -> Hu; apply scaled_plain; now rewrite ln_mult, ln_exp by (easy || apply exp_pos). Qed.

Lemma scaled_atan (a s u : R) : a = exp s * u -> 0 < u -> atan a = exp 0 * (PI / 2 - atan (exp (- s) / u)).
Proof.
  intros -> Hu; apply scaled_plain. unfold Rdiv at 2; rewrite exp_Ropp, <- Rinv_mult, atan_inv; [ring|].
  generalize (exp_pos s); nra.
Qed.

Lemma scaled_above (a s u : R) : a = exp s * u -> 0 < u -> 0 < a.
Proof. generalize (exp_pos s); nra. Qed.

Lemma scaled_below (a s u : R) : a = exp s * u -> u < 0 -> a < 0.
Proof. generalize (exp_pos s); nra. Qed.

Lemma exp_tiny (a k : R) : a + k < 0 -> 0 <= exp a <= exp (- k).
Proof. split; left; [apply exp_pos|apply exp_increasing; lra]. Qed.

(* The table of facts *)

Lemma same_order (a b u v : R) : (a < b -> u < v) -> (b < a -> v < u) -> (a = b -> u = v) ->
  (a < b <-> u < v) /\ (b < a <-> v < u) /\ (a = b <-> u = v).
Proof.
  intros Hl Hg He. destruct (Rtotal_order a b) as [Ho|[Ho|Ho]]; [apply Hl in Ho as Hv|apply He in Ho as Hv|
  apply Hg in Ho as Hv]; clear Hl Hg He; repeat split; lra.
Qed.

Lemma fact_exp (a b : R) : (a < b <-> exp a < exp b) /\ (b < a <-> exp b < exp a) /\ (a = b <-> exp a = exp b).
Proof. apply same_order; [apply exp_increasing..|now intros ->]. Qed.

Lemma fact_log (a b : R) : 0 < a -> 0 < b ->
  (a < b <-> ln a < ln b) /\ (b < a <-> ln b < ln a) /\ (a = b <-> ln a = ln b).
Proof. intros Ha Hb; apply same_order; [now apply ln_increasing..|now intros ->]. Qed.

Lemma power_increasing (a b c : R) : 0 <= a -> 0 < c -> a < b -> power a c < power b c.
Proof.
  intros [Ha|Ha] Hc Hb; rewrite (power_positive b) by lra.
  - rewrite power_positive by easy. now apply exp_increasing, Rmult_lt_compat_l, ln_increasing.
  - rewrite power_zero by lra. apply exp_pos.
Qed.

Lemma fact_power (a b c : R) : 0 <= a -> 0 <= b -> 0 < c ->
  (a < b <-> power a c < power b c) /\ (b < a <-> power b c < power a c) /\ (a = b <-> power a c = power b c).
Proof. intros Ha Hb Hc; apply same_order; [now apply power_increasing..|now intros ->]. Qed.

Lemma bounds_equal (a b l h : R) : a = b -> l <= b <= h -> l <= a <= h.
Proof. now intros ->. Qed.

Lemma power_bounds (a b l h k j : R) :
  0 <= a -> l <= a <= h -> 0 < b -> k <= exp (b * ln h) <= j -> 0 <= power a b <= j.
Proof.
  intros [Ha|Ha] [_ Hh] Hb Hj; [|rewrite power_zero; generalize (exp_pos (b * ln h)); lra].
  rewrite <- power_positive in Hj by lra. split; [rewrite power_positive by easy; left; apply exp_pos|].
  destruct Hh as [Hh| ->]; [generalize (power_increasing a h b)|]; lra.
Qed.

Lemma fact_sin (a b : R) : - PI / 2 <= a <= PI / 2 -> - PI / 2 <= b <= PI / 2 ->
  (a < b <-> sin a < sin b) /\ (b < a <-> sin b < sin a) /\ (a = b <-> sin a = sin b).
Proof. intros Ha Hb; apply same_order; [apply sin_increasing_1; lra..|now intros ->]. Qed.

Lemma fact_cos (a b : R) : 0 <= a <= PI -> 0 <= b <= PI ->
  (a < b <-> cos b < cos a) /\ (b < a <-> cos a < cos b) /\ (a = b <-> cos b = cos a).
Proof. intros Ha Hb; apply same_order; [apply cos_decreasing_1; lra..|now intros ->]. Qed.

Lemma fact_tan (a b : R) : - PI / 2 < a /\ a < PI / 2 -> - PI / 2 < b /\ b < PI / 2 ->
  (a < b <-> tan a < tan b) /\ (b < a <-> tan b < tan a) /\ (a = b <-> tan a = tan b).
Proof. intros Ha Hb; apply same_order; [intro; apply tan_increasing; lra..|now intros ->]. Qed.

Lemma asin_increasing (a b : R) : - 1 <= a <= 1 -> - 1 <= b <= 1 -> a < b -> asin a < asin b.
Proof.
  intros Ha Hb Hl; pose proof (asin_bound a); pose proof (asin_bound b).
  apply sin_increasing_0; rewrite ?sin_asin; lra.
Qed.

Lemma fact_asin (a b : R) : - 1 <= a <= 1 -> - 1 <= b <= 1 ->
  (a < b <-> asin a < asin b) /\ (b < a <-> asin b < asin a) /\ (a = b <-> asin a = asin b).
Proof. intros Ha Hb; apply same_order; [now apply asin_increasing..|now intros ->]. Qed.

Lemma fact_atan (a b : R) :
  (a < b <-> atan a < atan b) /\ (b < a <-> atan b < atan a) /\ (a = b <-> atan a = atan b).
Proof. apply same_order; [apply atan_increasing..|now intros ->]. Qed.

Lemma fact_atan_range (a : R) : - PI / 2 < atan a /\ atan a < PI / 2.
Proof. apply atan_bound. Qed.

Lemma fact_asin_range (a : R) : - PI / 2 <= asin a <= PI / 2.
Proof. pose proof (asin_bound a); lra. Qed.

Lemma fact_exp_of_sum (a b : R) : exp (a + b) = exp a * exp b.
Proof. apply exp_plus. Qed.

Lemma fact_sin_of_sum (a b : R) : sin (a + b) = sin a * cos b + cos a * sin b.
Proof. apply sin_plus. Qed.

Lemma fact_exp_tangent (a : R) : 1 + a <= exp a /\ (a <> 0 -> 1 + a < exp a).
Proof. split; [apply exp_ineq1_le|apply exp_ineq1]. Qed.

Lemma fact_sin_tangent (a : R) : 0 < a -> sin a < a.
Proof. apply sin_lt_x. Qed.

(* Intermediate values and inverses *)

Lemma crossing (f : R -> R) (u : R) : (forall x, 0 <= x <= 1 -> continuous_at f x) -> f 0 <= u <= f 1 ->
  exists t, 0 <= t <= 1 /\ f t = u.
Proof.
  intros Hc Hu. pose (c t := Rmax 0 (Rmin t 1)).
  assert (Hr : forall t, 0 <= c t <= 1) by (intros t; unfold c, Rmax, Rmin; repeat destruct Rle_dec; lra).
  assert (Hs : forall t, 0 <= t <= 1 -> c t = t) by (intros t; unfold c, Rmax, Rmin; repeat destruct Rle_dec; lra).
  destruct (IVT_cor (fun t => f (c t) - u) 0 1) as (t & Ht & Hz); [|lra|rewrite 2 Hs by lra; nra|].
  - intros a e He. destruct (Hc (c a) (Hr a) e He) as (d & Hd & Hn). exists d; split; [easy|].
    intros b [_ Hb%Rabs_def2]; simpl; unfold R_dist.
    replace (f (c b) - u - (f (c a) - u)) with (f (c b) - f (c a)) by ring.
    apply Hn; [apply Hr|]. apply Rabs_def1; unfold c, Rmax, Rmin; repeat destruct Rle_dec; lra.
  - exists (c t); split; [apply Hr|lra].
Qed.

Lemma last_crossing (f : R -> R) (u m : R) : (forall x, 0 <= x <= 1 -> continuous_at f x) ->
  f 0 <= u <= f 1 \/ f 1 <= u <= f 0 -> is_lub (fun t => t = 0 \/ 0 <= t <= 1 /\ f t = u) m -> 0 <= m <= 1 /\ f m = u.
Proof.
  intros Hc Hu [Hb Hl]. assert (Hm : 0 <= m <= 1) by (split; [apply Hb; now left|apply Hl; intros t; lra]).
  assert (He : exists t, 0 <= t <= 1 /\ f t = u).
  { destruct Hu as [Hu|Hu]; [now apply crossing|].
    destruct (crossing (fun t => - f t) (- u)) as (t & Ht); [|lra|exists t; lra].
    intros x Hx e He. destruct (Hc x Hx e He) as (d & Hd & Hn). exists d; split; [easy|].
    intros v Hv Hw. destruct (Rabs_def2 _ _ (Hn v Hv Hw)); apply Rabs_def1; lra. }
  split; [easy|]. apply NNPP; intros Hne. destruct He as (s & Hs).
  destruct (Hc m Hm (Rabs (u - f m))) as (d & Hd & Hn); [apply Rabs_pos_lt; lra|].
  assert (Hf : forall t, 0 <= t <= 1 /\ f t = u -> t <= m - d).
  { intros t Ht. apply Rnot_lt_le; intros Hg. pose proof (Hb t (or_intror Ht)). destruct Ht as [Ht <-].
    apply (Rlt_irrefl (Rabs (f t - f m))), Hn; [easy|apply Rabs_def1; lra]. }
  pose proof (Hf s Hs). assert (m <= m - d); [|lra]. apply Hl; intros t [->|Ht]; [lra|now apply Hf].
Qed.

Lemma inverse_between (f : R -> R) (u : R) : (forall x, 0 <= x <= 1 -> continuous_at (fun v => f v) x) ->
  f 0 <= u <= f 1 \/ f 1 <= u <= f 0 -> 0 <= inverse f u <= 1 /\ f (inverse f u) = u.
Proof. intros Hc Hu; apply last_crossing; [easy..|]. unfold inverse; now destruct completeness. Qed.

Lemma inverse_unbounded (f : R -> R) (u : R) :
  (forall x, 0 <= x <= 1 -> continuous_at (fun v => If v = 0 then 0 else exp (- f v)) x) -> f 1 = 0 ->
  0 <= u -> 0 < inverse f u /\ inverse f u <= 1 /\ f (inverse f u) = u.
Proof.
  intros Hc H1 Hu. pose proof (exp_pos (- u)) as Hp. unfold inverse; destruct completeness as (m & Hb & Hl); simpl.
  assert (Hs : forall t, (If t = 0 then 0 else exp (- f t)) = exp (- u) <-> t <> 0 /\ f t = u).
  { intros t; destruct (Req_dec t 0); [rewrite If_true by easy; lra|rewrite If_false by easy].
    split; [intros He%exp_inv; lra|now intros [_ ->]]. }
  destruct (last_crossing _ (exp (- u)) m Hc) as [Hm He%Hs]; [| |lra].
  - left. rewrite (If_true (0 = 0)), If_false, H1 by lra. split; [lra|].
    destruct Hu as [Hu| <-]; [left; apply exp_increasing|]; lra.
  - split; [intros t Ht; apply Hb|intros b Hg; apply Hl; intros t Ht; apply Hg]; specialize (Hs t);
    destruct (Req_dec t 0); tauto.
Qed.

Lemma intermediate (f : R -> R) : (forall x, 0 <= x <= 1 -> continuous_at (fun u => f u) x) ->
  exists c, forall z, f 0 <= z <= f 1 \/ f 1 <= z <= f 0 -> 0 <= c z <= 1 /\ f (c z) = z.
Proof. intros Hc; exists (inverse f); intros z; now apply inverse_between. Qed.

Lemma intermediate_x (f : R -> R -> R) :
  (forall x, forall y, 0 <= x <= 1 -> 0 <= y <= 1 -> jointly_continuous_at (fun u v => f u v) x y) ->
  exists c, forall y, forall z, 0 <= y <= 1 -> f 0 y <= z <= f 1 y \/ f 1 y <= z <= f 0 y ->
  0 <= c y z <= 1 /\ f (c y z) y = z.
Proof.
  intros Hc; exists (fun y => inverse (fun t => f t y)); intros y z Hy. apply (inverse_between (fun t => f t y)).
  intros x Hx e He. destruct (Hc x y Hx Hy e He) as (d & Hd & Hn). exists d; split; [easy|].
  intros u Hu Hv; apply Hn; [easy..|apply Rabs_def1; lra].
Qed.

Lemma intermediate_y (f : R -> R -> R) :
  (forall x, forall y, 0 <= x <= 1 -> 0 <= y <= 1 -> jointly_continuous_at (fun u v => f u v) x y) ->
  exists c, forall x, forall z, 0 <= x <= 1 -> f x 0 <= z <= f x 1 \/ f x 1 <= z <= f x 0 ->
  0 <= c x z <= 1 /\ f x (c x z) = z.
Proof.
  intros Hc; apply (intermediate_x (fun y x => f x y)). intros y x Hy Hx e He.
  destruct (Hc x y Hx Hy e He) as (d & Hd & Hn). exists d; split; [easy|]. intros; now apply Hn.
Qed.

From Coquelicot Require Import Coquelicot.

(* Continuity, in two variables. Where only one moves, the second is idle. *)

Definition near (P : R -> R -> Prop) (a b : R) : Prop := locally_2d P a b.

Definition continuous2 (f : R -> R -> R) (a b : R) : Prop := continuity_2d_pt f a b.

Definition continuous1 (f : R -> R) (a : R) : Prop := continuity_pt f a.

Lemma near_always (P : R -> R -> Prop) (a b : R) : (forall u, forall v, P u v) -> near (fun u v => P u v) a b.
Proof. apply locally_2d_forall. Qed.

Lemma near_then (P Q : R -> R -> Prop) (a b : R) :
  near (fun u v => P u v -> Q u v) a b -> near (fun u v => P u v) a b -> near (fun u v => Q u v) a b.
Proof. apply locally_2d_impl. Qed.

Lemma near_if (P : R -> R -> Prop) (Q : Prop) (a b : R) :
  (Q -> near (fun u v => P u v) a b) -> near (fun u v => Q -> P u v) a b.
Proof.
  intros Hn. destruct (classic Q) as [Hq|Hq]; [generalize (Hn Hq); apply near_then|]; apply near_always; tauto.
Qed.

Lemma near_value (f : R -> R -> R) (a b e : R) :
  continuous2 (fun u v => f u v) a b -> 0 < e -> near (fun u v => Rabs (f u v - f a b) < e) a b.
Proof. intros Hf He; apply (Hf (mkposreal e He)). Qed.

Lemma near_lt (f g : R -> R -> R) (a b : R) : continuous2 (fun u v => f u v) a b ->
  continuous2 (fun u v => g u v) a b ->
  f a b < g a b -> near (fun u v => f u v < g u v) a b.
Proof.
  intros Hf Hg Hl. assert (He : 0 < (g a b - f a b) / 2) by lra.
  generalize (near_value f a b _ Hf He); apply near_then. generalize (near_value g a b _ Hg He); apply near_then.
  apply near_always; intros u v Hu%Rabs_def2 Hv%Rabs_def2; lra.
Qed.

Lemma near_ne (f g : R -> R -> R) (a b : R) : continuous2 (fun u v => f u v) a b ->
  continuous2 (fun u v => g u v) a b ->
  f a b <> g a b -> near (fun u v => f u v <> g u v) a b.
Proof.
  intros Hf Hg [Hl|Hl]%Rdichotomy; [generalize (near_lt f g a b Hf Hg Hl)|generalize (near_lt g f a b Hg Hf Hl)];
  apply near_then, near_always; intros; lra.
Qed.

Lemma near_line (P : R -> R -> Prop) (a b : R) : near P a b -> exists r, 0 < r /\ forall u, a - r < u < a + r -> P u b.
Proof. intros [[r Hr] Hp]; exists r; split; [easy|]. intros u Hu; apply Hp; apply Rabs_def1; simpl; lra. Qed.

Lemma just_above (P : R -> Prop) (b : R) :
  near (fun u v => 0 < 1 * (u - 0) -> ~ P u) 0 b -> (forall u, 0 < u -> u <= 1 -> P u) -> False.
Proof.
  intros (r & Hr & Hn)%near_line Hp. assert (0 < Rmin (r / 2) 1) by (apply Rmin_glb_lt; lra).
  generalize (Rmin_l (r / 2) 1) (Rmin_r (r / 2) 1); intros. apply (Hn (Rmin (r / 2) 1)); try apply Hp; lra.
Qed.

Lemma continuous2_constant (c a b : R) : continuous2 (fun u v => c) a b.
Proof. apply continuity_2d_pt_const. Qed.

Lemma continuous2_first (a b : R) : continuous2 (fun u v => u) a b.
Proof. apply continuity_2d_pt_id1. Qed.

Lemma continuous2_second (a b : R) : continuous2 (fun u v => v) a b.
Proof. apply continuity_2d_pt_id2. Qed.

Lemma continuous2_through (f : R -> R -> R) (h : R -> R) (a b : R) :
  continuous2 (fun u v => f u v) a b -> continuous1 h (f a b) -> continuous2 (fun u v => h (f u v)) a b.
Proof. intros Hf Hh; now apply continuity_1d_2d_pt_comp. Qed.

Lemma continuous2_add (f g : R -> R -> R) (a b : R) :
  continuous2 (fun u v => f u v) a b -> continuous2 (fun u v => g u v) a b ->
  continuous2 (fun u v => f u v + g u v) a b.
Proof. apply continuity_2d_pt_plus. Qed.

Lemma continuous2_mul (f g : R -> R -> R) (a b : R) :
  continuous2 (fun u v => f u v) a b -> continuous2 (fun u v => g u v) a b ->
  continuous2 (fun u v => f u v * g u v) a b.
Proof. apply continuity_2d_pt_mult. Qed.

Lemma continuous2_over (f : R -> R -> R) (c a b : R) :
  continuous2 (fun u v => f u v) a b -> continuous2 (fun u v => f u v / c) a b.
Proof. intros Hf; apply continuous2_mul; [easy|apply continuous2_constant]. Qed.

Lemma continuous2_div (f g : R -> R -> R) (a b : R) : continuous2 (fun u v => f u v) a b ->
  continuous2 (fun u v => g u v) a b ->
  g a b <> 0 -> continuous2 (fun u v => f u v / g u v) a b.
Proof. intros Hf Hg Hz; apply continuous2_mul; [easy|now apply continuity_2d_pt_inv]. Qed.

Lemma continuous2_min (f g : R -> R -> R) (a b : R) :
  continuous2 (fun u v => f u v) a b -> continuous2 (fun u v => g u v) a b ->
  continuous2 (fun u v => Rmin (f u v) (g u v)) a b.
Proof.
  intros Hf Hg e. generalize (Hf e); apply near_then. generalize (Hg e); apply near_then.
  apply near_always; intros u v Hu%Rabs_def2 Hv%Rabs_def2; apply Rabs_def1; unfold Rmin; do 2 destruct Rle_dec; lra.
Qed.

Lemma continuous2_max (f g : R -> R -> R) (a b : R) :
  continuous2 (fun u v => f u v) a b -> continuous2 (fun u v => g u v) a b ->
  continuous2 (fun u v => Rmax (f u v) (g u v)) a b.
Proof.
  intros Hf Hg e. generalize (Hf e); apply near_then. generalize (Hg e); apply near_then.
  apply near_always; intros u v Hu%Rabs_def2 Hv%Rabs_def2; apply Rabs_def1; unfold Rmax; do 2 destruct Rle_dec; lra.
Qed.

Lemma continuous1_neg (a : R) : continuous1 (fun t => - t) a.
Proof. apply (continuity_pt_opp id), continuity_pt_id. Qed.

Lemma continuous1_pow (a : R) (n : nat) : continuous1 (fun t => t ^ n) a.
Proof. apply derivable_continuous_pt, derivable_pt_pow. Qed.

Lemma continuous1_abs (a : R) : continuous1 (fun t => Rabs t) a.
Proof. apply Rcontinuity_abs. Qed.

Lemma continuous1_sqrt (a : R) : continuous1 (fun t => sqrt t) a.
Proof. apply continuity_pt_filterlim, continuous_sqrt. Qed.

Lemma continuous1_exp (a : R) : continuous1 (fun t => exp t) a.
Proof. apply derivable_continuous_pt, derivable_pt_exp. Qed.

Lemma continuous1_log (a : R) : 0 < a -> continuous1 (fun t => ln t) a.
Proof. intros Ha; apply derivable_continuous_pt; exists (/ a); now apply derivable_pt_lim_ln. Qed.

Lemma continuous1_sin (a : R) : continuous1 (fun t => sin t) a.
Proof. apply continuity_sin. Qed.

Lemma continuous1_cos (a : R) : continuous1 (fun t => cos t) a.
Proof. apply continuity_cos. Qed.

Lemma continuous1_tan (a : R) : cos a <> 0 -> continuous1 (fun t => tan t) a.
Proof. apply (continuity_pt_div sin cos); [apply continuity_sin|apply continuity_cos]. Qed.

Lemma continuous1_tanh (a : R) : continuous1 (fun t => tanh t) a.
Proof.
  apply (continuity_pt_div sinh cosh); [apply derivable_continuous_pt, derivable_pt_sinh|
  apply derivable_continuous_pt, derivable_pt_cosh|]. unfold cosh; generalize (exp_pos a) (exp_pos (- a)); lra.
Qed.

Lemma continuous1_atan (a : R) : continuous1 (fun t => atan t) a.
Proof. apply derivable_continuous_pt, derivable_pt_atan. Qed.

Lemma asin_rising (a b : R) : a <= b -> asin a <= asin b.
Proof.
  intros [Hl| ->]; [|lra]. generalize (asin_bound a) (asin_bound b); intros Ha Hb.
  destruct (Rle_dec a (-1)); [unfold asin at 1; destruct Rle_dec; lra|].
  destruct (Rle_dec 1 b); [unfold asin at 2; repeat destruct Rle_dec; lra|]. left; apply asin_increasing; lra.
Qed.

Lemma asin_below (a e : R) : 0 < e -> exists r, 0 < r /\ forall u, u < a + r -> asin u <= asin a + e.
Proof.
  intros He; pose proof (asin_bound a) as Ha. destruct (Rle_dec (PI / 2) (asin a + e)).
  - exists 1; split; [lra|]. intros u _; generalize (asin_bound u); lra.
  - assert (Hs : asin (sin (asin a + e)) = asin a + e) by (apply asin_sin; lra).
    exists (sin (asin a + e) - a); split; [|intros u Hu; rewrite <- Hs; apply asin_rising; lra].
    apply Rgt_minus, Rnot_le_lt; intros Hl%asin_rising; lra.
Qed.

Lemma continuous1_asin (a : R) : continuous1 (fun t => asin t) a.
Proof.
  intros e He. destruct (asin_below a (e / 2)) as (r & Hr & Hu), (asin_below (- a) (e / 2)) as (s & Hs & Hd); try lra.
  exists (Rmin r s); split; [now apply Rmin_pos|]. intros u [_ Hn%Rabs_def2]. generalize (Rmin_l r s) (Rmin_r r s).
  specialize (Hu u); specialize (Hd (- u)); rewrite 2 asin_opp in Hd. intros; apply Rabs_def1; lra.
Qed.

Lemma continuous1_acos (a : R) : continuous1 (fun t => acos t) a.
Proof.
  apply (continuity_pt_ext (fun t => PI / 2 - asin t)); [intros t; unfold acos, asin; repeat destruct Rle_dec; lra|].
  apply (continuity_pt_minus (fun _ => PI / 2) asin); [now apply continuity_pt_const|apply continuous1_asin].
Qed.

Lemma power_small (a b c e : R) : 0 < c < b -> 0 < e -> Rabs a < Rmin 1 (exp (ln e / c)) -> Rabs (power a b) < e.
Proof.
  intros Hc He [Ha Hb]%Rmin_Rgt_l. assert (Hs : 0 < Rabs a -> exp (b * ln (Rabs a)) < e).
  { intros Hp. rewrite <- (exp_ln e He). apply exp_increasing.
    apply (ln_increasing _ _ Hp) in Ha, Hb. rewrite ln_1 in Ha. rewrite ln_exp in Hb.
    apply Rlt_div_r in Hb; nra. }
  destruct (Rtotal_order a 0) as [Hn|[Hn|Hn]].
  - rewrite power_negative by easy. rewrite Rabs_left in Hs by easy. specialize (Hs ltac:(lra)).
    generalize (COS_bound (PI * b)) (exp_pos (b * ln (- a))); intros; apply Rabs_def1; nra.
  - rewrite power_zero, Rabs_R0; lra.
  - rewrite power_positive by easy. rewrite Rabs_pos_eq in Hs |- * by (generalize (exp_pos (b * ln a)); lra). auto.
Qed.

Lemma continuous2_power (f g : R -> R -> R) (a b : R) : continuous2 (fun u v => f u v) a b ->
  continuous2 (fun u v => g u v) a b ->
  0 < f a b \/ 0 <= f a b /\ 0 < g a b -> continuous2 (fun u v => power (f u v) (g u v)) a b.
Proof.
  intros Hf Hg Hd. destruct (Rlt_dec 0 (f a b)) as [Hp|Hp].
  - apply (continuity_2d_pt_ext_loc (fun u v => exp (g u v * ln (f u v)))).
    + generalize (near_lt _ f a b (continuous2_constant 0 a b) Hf Hp); apply near_then, near_always.
      intros; now rewrite power_positive.
    + apply (continuous2_through _ exp), continuous1_exp.
      apply continuous2_mul; [easy|]. now apply (continuous2_through f ln), continuous1_log.
  - intros [e He]; simpl. assert (Hz : f a b = 0) by lra. assert (Hh : g a b / 2 < g a b) by lra.
    generalize (near_lt _ g a b (continuous2_constant _ a b) Hg Hh); apply near_then.
    generalize (near_value f a b _ Hf (Rmin_pos _ _ Rlt_0_1 (exp_pos (ln e / (g a b / 2))))); apply near_then.
    apply near_always; intros u v. rewrite (power_zero (f a b)), Hz, 2 Rminus_0_r by lra.
    intros Hu Hv; apply (power_small _ _ (g a b / 2)); lra.
Qed.

(* Derivatives *)

Definition derives (f : R -> R) (a d : R) : Prop := derivable_pt_lim f a d.

Lemma derives_as (f : R -> R) (a d e : R) : derives f a d -> d = e -> derives f a e.
Proof. now intros Hd <-. Qed.

Lemma derives_constant (c a : R) : derives (fun v => c) a 0.
Proof. apply derivable_pt_lim_const. Qed.

Lemma derives_self (a : R) : derives (fun v => v) a 1.
Proof. apply derivable_pt_lim_id. Qed.

Lemma derives_add (f g : R -> R) (a d e : R) :
  derives f a d -> derives g a e -> derives (fun v => f v + g v) a (d + e).
Proof. apply derivable_pt_lim_plus. Qed.

Lemma derives_neg (f : R -> R) (a d : R) : derives f a d -> derives (fun v => - f v) a (- d).
Proof. apply derivable_pt_lim_opp. Qed.

Lemma derives_mul (f g : R -> R) (a d e : R) :
  derives f a d -> derives g a e -> derives (fun v => f v * g v) a (d * g a + f a * e).
Proof. apply derivable_pt_lim_mult. Qed.

Lemma derives_div (f g : R -> R) (a d e : R) :
  derives f a d -> derives g a e -> g a <> 0 -> derives (fun v => f v / g v) a ((d - f a / g a * e) / g a).
Proof.
  intros Hf Hg Hz. apply (derives_as _ _ _ _ (derivable_pt_lim_div f g a d e Hf Hg Hz)). unfold Rsqr; now field.
Qed.

Lemma derives_through (f h : R -> R) (a d e : R) :
  derives f a d -> derives h (f a) e -> derives (fun v => h (f v)) a (e * d).
Proof. apply derivable_pt_lim_comp. Qed.

Lemma derives_pow (a : R) (n : nat) : derives (fun t => t ^ S n) a (IZR (Z.of_nat (S n)) * a ^ n).
Proof. rewrite <- INR_IZR_INZ; apply (derivable_pt_lim_pow a (S n)). Qed.

Lemma derives_pow_zero (f : R -> R) (a : R) : derives (fun v => f v ^ 0) a 0.
Proof. apply (derives_constant 1). Qed.

Lemma derives_exp (a : R) : derives (fun t => exp t) a (exp a).
Proof. apply derivable_pt_lim_exp. Qed.

Lemma derives_log (a : R) : 0 < a -> derives (fun t => ln t) a (1 / a).
Proof. intros Ha; apply (derives_as _ _ _ _ (derivable_pt_lim_ln a Ha)); lra. Qed.

Lemma derives_sin (a : R) : derives (fun t => sin t) a (cos a).
Proof. apply derivable_pt_lim_sin. Qed.

Lemma derives_cos (a : R) : derives (fun t => cos t) a (- sin a).
Proof. apply derivable_pt_lim_cos. Qed.

Lemma derives_atan (a : R) : derives (fun t => atan t) a (1 / (1 + a * a)).
Proof. apply (derives_as _ _ _ _ (derivable_pt_lim_atan a)). field; nra. Qed.

Lemma derives_asin (a : R) : - 1 < a -> a < 1 -> derives (fun t => asin t) a (1 / sqrt (1 - a * a)).
Proof. intros Ha Hb. apply (derive_pt_eq_1 _ _ _ _ (derive_pt_asin a (conj Ha Hb))). Qed.

Lemma atan_room (a : R) : 0 < 1 + a * a.
Proof. nra. Qed.

Lemma asin_room (a : R) : - 1 < a -> a < 1 -> 0 < 1 - a * a /\ 0 < sqrt (1 - a * a).
Proof. split; [|apply sqrt_lt_R0]; nra. Qed.

Lemma derives_continuous1 (f : R -> R) (a d : R) : derives f a d -> continuous1 f a.
Proof. intros Hd; apply derivable_continuous_pt; now exists d. Qed.

Lemma derives_power (f g h : R -> R) (a d e : R) : derives f a d -> derives g a e -> 0 < f a ->
  (forall v, h v = power (f v) (g v)) -> derives (fun v => h v) a (h a * (e * ln (f a) + g a * d / f a)).
Proof.
  intros Hf Hg Hp Hh. apply is_derive_Reals, (is_derive_ext_loc (fun v => exp (g v * ln (f v)))).
  - generalize (proj1 (continuity_pt_filterlim _ _) (derives_continuous1 _ _ _ Hf) _ (open_gt 0 _ Hp)).
    unfold filtermap; apply filter_imp; intros v Hv. now rewrite Hh, power_positive.
  - pose proof (derives_mul _ _ _ _ _ Hg (derives_through f ln _ _ _ Hf (derives_log _ Hp))) as Hd.
    apply is_derive_Reals, (derives_as _ _ _ _ (derives_through _ exp _ _ _ Hd (derives_exp _))).
    rewrite Hh, power_positive by easy. field; lra.
Qed.

Lemma rises (f : R -> R) (a d s : R) : derives f a d -> 0 < s * d ->
  exists r, 0 < r /\ forall u, a - r < u < a + r -> 0 < s * (u - a) -> f a < f u.
Proof.
  intros Hd Hs. destruct (Hd (Rabs d)) as [[r Hr] Hq]; [apply Rabs_pos_lt; nra|]. exists r; split; [easy|].
  intros u Hu Hv. assert (Hn : u - a <> 0) by nra. specialize (Hq _ Hn ltac:(apply Rabs_def1; simpl; lra)).
  replace (a + (u - a)) with u in Hq by ring. apply Rabs_def2 in Hq. apply Rminus_lt_0.
  replace (f u - f a) with ((f u - f a) / (u - a) * (u - a)) by now field.
  revert Hq; generalize ((f u - f a) / (u - a)); intros q Hq. destruct (Rlt_dec 0 s).
  - assert (0 < d) by nra. assert (0 < u - a) by nra. rewrite Rabs_pos_eq in Hq; nra.
  - assert (d < 0) by nra. assert (u - a < 0) by nra. rewrite Rabs_left in Hq; nra.
Qed.

(* The slide theorem. P says where the variable may move, and s in which direction. *)

Definition touches (P : R -> Prop) (b : R) : Prop := forall r, 0 < r -> exists u, b - r < u < b + r /\ P u.

Definition arrives (P : R -> Prop) (s b : R) : Prop := touches (fun u => P u /\ s * (u - b) < 0) b.

Lemma smaller (a b : R) : 0 < a -> 0 < b -> exists t, 0 < t /\ t < a /\ t < b.
Proof. intros Ha Hb; exists (Rmin a b / 2); unfold Rmin; destruct Rle_dec; lra. Qed.

Lemma wall_limit (P : R -> Prop) (g : R -> R) (b c : R) :
  touches P b -> (forall v, P v -> 0 < g v) -> continuous2 (fun u w => g u) b c -> 0 <= g b.
Proof.
  intros Ht Hp Hg. apply Rnot_lt_le; intros Hl.
  destruct (near_line _ _ _ (near_lt _ _ b c Hg (continuous2_constant 0 b c) Hl)) as (r & Hr & Hn).
  destruct (Ht r Hr) as (u & Hu%Hn & Hv%Hp); lra.
Qed.

Lemma wall_slope (P : R -> Prop) (g : R -> R) (s b d : R) :
  arrives P s b -> derives g b d -> (forall v, P v -> 0 < g v) -> g b = 0 -> s * d <= 0.
Proof.
  intros Ha Hd Hp Hz. apply Rnot_lt_le; intros Hl.
  destruct (rises _ b _ (- s) (derives_neg _ _ _ Hd)) as (r & Hr & Hn); [lra|].
  destruct (Ha r Hr) as (u & Hu & Hv%Hp & Hs). specialize (Hn u Hu); lra.
Qed.

Lemma extent (P : R -> Prop) (s h a c : R) : (forall v, P v -> near (fun u w => P u) v c) ->
  (forall v, P v -> s * v < h) -> s = 1 \/ s = - 1 -> P a ->
  exists b, 0 < s * (b - a) /\ ~ P b /\ touches P b /\ arrives P s b /\ forall u, s * a <= s * u < s * b -> P u.
Proof.
  intros Ho Hb Hs Ha. set (E := fun r => s * a <= r /\ forall u, s * a <= s * u <= r -> P u).
  assert (Hs2 : forall r, s * (s * r) = r) by (intros; destruct Hs; subst s; lra).
  assert (He : E (s * a)).
  { split; [lra|]. intros u Hu. now replace u with a by (destruct Hs; subst s; lra). }
  destruct (completeness E) as (m & Hu & Hl); [exists h|now exists (s * a)|].
  { intros r [Hr Hp]. generalize (Hb _ (Hp (s * r) ltac:(rewrite Hs2; lra))); rewrite Hs2; lra. }
  assert (Hin : forall u, s * a <= s * u < m -> P u).
  { intros u Hv. apply NNPP; intros Hn. enough (m <= s * u) by lra.
    apply Hl; intros r [Hr Hp]. apply Rnot_lt_le; intros Hw. apply Hn, Hp; lra. }
  apply Hu in He. assert (Hout : ~ P (s * m)).
  { intros (r & Hr & Hp)%Ho%near_line. enough (m + r / 2 <= m) by lra. apply Hu; split; [lra|]. intros u Hv.
    destruct (Rlt_dec (s * u) m); [apply Hin; lra|apply Hp; destruct Hs; subst s; lra]. }
  destruct He as [He|He]; [|now rewrite <- He, Hs2 in Hout]. assert (Hr : arrives P s (s * m)).
  { intros r Hr. destruct (smaller r (m - s * a)) as (t & Ht); try lra.
    exists (s * (m - t)); repeat split; try apply Hin; destruct Hs; subst s; lra. }
  exists (s * m); rewrite Rmult_minus_distr_l, Hs2; repeat split; try easy; [lra|].
  intros r (u & Hv & Hp & _)%Hr; now exists u.
Qed.

Lemma continuous2_in_one (f : R -> R) (a c : R) : continuous2 (fun u w => f u) a c -> continuous1 f a.
Proof.
  intros Hf e He. destruct (near_line _ _ _ (near_value _ a c e Hf He)) as (r & Hr & Hn).
  exists r; split; [easy|]. intros u [_ Hu%Rabs_def2]; apply Hn; lra.
Qed.

(* Where no end point will do, f is continuous up to the end of the room, and is not positive there. *)
Lemma sunk (f : R -> R) (b c : R) : ~ (continuous2 (fun u w => f u) b c -> 0 < f b) -> continuous1 f b /\ f b <= 0.
Proof. intros [Hs%continuous2_in_one Hn]%imply_to_and; split; [easy|lra]. Qed.

Lemma highest (f : R -> R) (s a b : R) : s = 1 \/ s = - 1 -> s * a <= s * b ->
  (forall u, s * a <= s * u <= s * b -> continuous1 f u) ->
  exists m, s * a <= s * m <= s * b /\ forall u, s * a <= s * u <= s * b -> f u <= f m.
Proof.
  intros [-> | ->] Hl Hc; [destruct (continuity_ab_maj f a b) as (m & Hm & Hr)|
  destruct (continuity_ab_maj f b a) as (m & Hm & Hr)]; try lra; try (intros; apply Hc; lra);
  exists m; split; try lra; intros; apply Hm; lra.
Qed.

Lemma not_rising (f : R -> R) (s m d b : R) : s = 1 \/ s = - 1 -> derives f m d -> s * m < s * b ->
  (forall u, s * m < s * u < s * b -> f u <= f m) -> s * d <= 0.
Proof.
  intros Hs Hd Hl Hm. apply Rnot_lt_le; intros (r & Hr & Hn)%(rises _ _ _ _ Hd).
  destruct (smaller r (s * b - s * m)) as (t & Ht); try lra.
  specialize (Hn (m + s * t)); specialize (Hm (m + s * t)). destruct Hs; subst s; lra.
Qed.

Lemma slide_strict (P : R -> Prop) (f g : R -> R) (s h a c : R) : (forall v, P v -> near (fun u w => P u) v c) ->
  (forall v, P v -> derives f v (g v)) -> (forall v, P v -> s * v < h) -> s = 1 \/ s = - 1 -> P a -> 0 < f a ->
  (forall v, P v -> 0 < f v -> s * g v < 0 -> False) ->
  (forall v, ~ P v -> touches P v -> (continuous2 (fun u w => f u) v c -> 0 < f v) -> arrives P s v -> False) -> False.
Proof.
  intros Ho Hd Hb Hs Ha Hf Hi He. destruct (extent P s h a c Ho Hb Hs Ha) as (b & Hl & Hn & Ht & Hr & Hp).
  destruct (sunk f b c) as [Hc Hz]; [intros Hk; now apply (He b)|].
  (* Tilted up by k, f is still lower at b than at a. Where it is then highest, f is positive and falling. *)
  set (k := f a / (2 * (s * (b - a)))). assert (Hk : 0 < k) by (apply Rdiv_lt_0_compat; lra).
  assert (Hh : k * (s * (b - a)) = f a / 2) by (unfold k; revert Hl; generalize (s * (b - a)); intros; field; lra).
  clearbody k. pose proof (fun v => derives_mul _ _ v _ _ (derives_constant (k * s) v) (derives_self v)) as Hline.
  destruct (highest (fun v => f v + k * s * v) s a b Hs) as (m & Hm & Htop); [lra|..].
  { intros u Hu. apply (continuity_pt_plus f (fun v => k * s * v)); [|apply (derives_continuous1 _ _ _ (Hline u))].
    destruct (Req_dec u b) as [->|Hv]; [easy|]. eapply derives_continuous1, Hd, Hp. destruct Hs; subst s; lra. }
  assert (Hfm : 0 < f m) by (generalize (Htop a ltac:(lra)); nra).
  assert (Hmb : s * m < s * b) by (destruct (Req_dec m b) as [->|Hv]; destruct Hs; subst s; lra).
  assert (Hpm : P m) by (apply Hp; lra). apply (Hi m Hpm Hfm).
  generalize (not_rising _ s m _ b Hs (derives_add _ _ _ _ _ (Hd m Hpm) (Hline m)) Hmb ltac:(intros; apply Htop; lra)).
  destruct Hs; subst s; lra.
Qed.

Lemma slide_weak (P : R -> Prop) (f g : R -> R) (s h a c : R) : (forall v, P v -> near (fun u w => P u) v c) ->
  (forall v, P v -> derives f v (g v)) -> (forall v, P v -> s * v < h) -> s = 1 \/ s = - 1 -> P a -> 0 <= f a ->
  (forall v, P v -> 0 <= f v -> s * g v <= 0 -> False) ->
  (forall v, ~ P v -> touches P v -> (continuous2 (fun u w => f u) v c -> 0 < f v) -> arrives P s v -> False) -> False.
Proof.
  intros Ho Hd Hb Hs Ha Hf Hi He. apply (Hi a Ha Hf). destruct (near_line _ _ _ (Ho a Ha)) as (r & Hr & Hp).
  apply (not_rising f s a _ (a + s * r) Hs (Hd a Ha)); [destruct Hs; subst s; lra|].
  intros u Hu. apply Rnot_lt_le; intros Hl. apply (slide_strict P f g s h u c); try easy; try lra.
  - apply Hp; destruct Hs; subst s; lra.
  - intros v Hv Hw Hg; apply (Hi v Hv); lra.
Qed.

Lemma summit (f g : R -> R) (l m r e : R) : l < m < r -> (forall u, l < u < r -> derives f u (g u) /\ f u <= f m) ->
  derives g m e -> g m = 0 /\ e <= 0.
Proof.
  intros Hm Hf Hg. assert (Hz : g m = 0).
  { destruct (Hf m Hm) as [Hd _]. enough (1 * g m <= 0 /\ - 1 * g m <= 0) by lra.
    split; [apply (not_rising f 1 m _ r)|apply (not_rising f (-1) m _ l)]; auto; try lra; intros; apply Hf; lra. }
  split; [easy|]. apply Rnot_lt_le; intros He. destruct (rises g m e 1 Hg) as (q & Hq & Hn); [lra|].
  destruct (smaller q (r - m)) as (t & Ht); try lra.
  destruct (MVT_cor2 f g m (m + t)) as (u & Hu & Hv); [lra|intros; apply Hf; lra|].
  destruct (Hf (m + t)) as [_ Hl]; [lra|]. specialize (Hn u ltac:(lra) ltac:(lra)); nra.
Qed.

Lemma peak_strict (P : R -> Prop) (f g k : R -> R) (l h a c : R) : (forall v, P v -> near (fun u w => P u) v c) ->
  (forall v, P v -> derives f v (g v)) -> (forall v, P v -> - 1 * v < l) -> (forall v, P v -> 1 * v < h) ->
  (forall v, P v -> derives (fun v => g v) v (k v)) -> P a -> 0 < f a ->
  (forall v, P v -> 0 < f v -> g v = 0 -> k v <= 0 -> False) ->
  (forall v, ~ P v -> touches P v -> (continuous2 (fun u w => f u) v c -> 0 < f v) -> False) -> False.
Proof.
  intros Ho Hd Hl Hh Hk Ha Hf Hi He.
  destruct (extent P (-1) l a c Ho Hl ltac:(lra) Ha) as (p & Hp & Hpn & Hpt & _ & Hleft).
  destruct (extent P 1 h a c Ho Hh ltac:(lra) Ha) as (q & Hq & Hqn & Hqt & _ & Hright).
  destruct (sunk f p c (He p Hpn Hpt)) as [Hpc Hpz], (sunk f q c (He q Hqn Hqt)) as [Hqc Hqz].
  assert (Hin : forall u, p < u < q -> P u) by (intros u Hu; destruct (Rle_dec u a); [apply Hleft|apply Hright]; lra).
  destruct (continuity_ab_maj f p q) as (m & Htop & Hm); [lra|..].
  { intros u [[Hu| <-] [Hv| Hv]]; try (now subst); try easy. now eapply derives_continuous1, Hd, Hin. }
  pose proof (Htop a ltac:(lra)) as Hfm. assert (Hpq : p < m < q) by (destruct Hm as [[Hu|Hu] [Hv|Hv]]; subst; lra).
  destruct (summit f g p m q (k m) Hpq) as [Hz Hc]; [split; [now apply Hd, Hin|apply Htop; lra]|now apply Hk, Hin|].
  apply (Hi m); auto; lra.
Qed.

Lemma peak_weak (P : R -> Prop) (f g k : R -> R) (l h a c : R) : (forall v, P v -> near (fun u w => P u) v c) ->
  (forall v, P v -> derives f v (g v)) -> (forall v, P v -> - 1 * v < l) -> (forall v, P v -> 1 * v < h) ->
  (forall v, P v -> derives (fun v => g v) v (k v)) -> P a -> 0 <= f a ->
  (forall v, P v -> 0 <= f v -> g v = 0 -> k v <= 0 -> False) ->
  (forall v, ~ P v -> touches P v -> (continuous2 (fun u w => f u) v c -> 0 < f v) -> False) -> False.
Proof.
  intros Ho Hd Hl Hh Hk Ha Hf Hi He. destruct (near_line _ _ _ (Ho a Ha)) as (r & Hr & Hp).
  destruct (summit f g (a - r) a (a + r) (k a)) as [Hz Hc]; [lra| |now apply Hk|now apply (Hi a)].
  intros u Hu%Hp; split; [now apply Hd|]. apply Rnot_lt_le; intros Hw.
  apply (peak_strict P f g k l h u c); try easy; [lra|]. intros v Hv Hg; apply (Hi v Hv); lra.
Qed.

(* Continuity within the square, or from one side *)

Definition tends (A : R -> R -> Prop) (f : R -> R -> R) (a b : R) : Prop :=
  forall e, 0 < e -> near (fun u v => A u v -> Rabs (f u v - f a b) < e) a b.

Lemma tends_by (A : R -> R -> Prop) (f : R -> R -> R) (a b : R) :
  (forall e, 0 < e -> near (fun u v => A u v -> Rabs (f u v - f a b) < e) a b) -> tends (fun u v => A u v) f a b.
Proof. trivial. Qed.

Lemma jointly_continuous_at_tends (f : R -> R -> R) (a b : R) :
  jointly_continuous_at f a b <-> tends (fun u v => 0 <= u <= 1 /\ 0 <= v <= 1) (fun u v => f u v) a b.
Proof.
  split; intros Hc e He.
  - destruct (Hc e He) as (r & Hr & Hn). exists (mkposreal r Hr); intros u v Hu Hv [Hi Hj]; now apply Hn.
  - destruct (Hc e He) as [[r Hr] Hn]. exists r; split; auto.
Qed.

Lemma tends_in_one (A : R -> Prop) (B : R -> R -> Prop) (f : R -> R) (a b : R) :
  (forall u r, 0 <= u <= 1 /\ B u r <-> A u /\ a - r < u < a + r) ->
  (forall e, 0 < e -> exists r, 0 < r /\ forall u, 0 <= u <= 1 -> B u r -> Rabs (f u - f a) < e) <->
  tends (fun u v => A u) (fun u v => f u) a b.
Proof.
  intros Hb; split; intros Hc e He.
  - destruct (Hc e He) as (r & Hr & Hn). exists (mkposreal r Hr); simpl; intros u v Hu%Rabs_def2 _ Ha.
    apply Hn; apply (Hb u r); split; try easy; lra.
  - destruct (near_line _ _ _ (Hc e He)) as (r & Hr & Hn). exists r; split; [easy|].
    intros u Hu Hv; apply Hn; now apply (Hb u r).
Qed.

Lemma continuous_at_tends (f : R -> R) (a b : R) :
  continuous_at f a <-> tends (fun u v => 0 <= u <= 1) (fun u v => f u) a b.
Proof.
  apply (tends_in_one _ (fun u r => Rabs (u - a) < r)). intros u r; unfold Rabs; destruct Rcase_abs; split; lra.
Qed.

Lemma left_continuous_at_tends (f : R -> R) (a b : R) :
  left_continuous_at f a <-> tends (fun u v => 0 <= u <= 1 /\ 0 < - 1 * (u - a)) (fun u v => f u) a b.
Proof. apply (tends_in_one _ (fun u r => a - r < u < a)). split; lra. Qed.

Lemma right_continuous_at_tends (f : R -> R) (a b : R) :
  right_continuous_at f a <-> tends (fun u v => 0 <= u <= 1 /\ 0 < 1 * (u - a)) (fun u v => f u) a b.
Proof. apply (tends_in_one _ (fun u r => a < u < a + r)). split; lra. Qed.

Lemma unchanged (a e : R) : 0 < e -> Rabs (a - a) < e.
Proof. intros; apply Rabs_def1; lra. Qed.

Lemma squeezed (a b l k h j e : R) :
  l <= a -> b = k -> Rabs (l - k) < e -> a <= h -> b = j -> Rabs (h - j) < e -> Rabs (a - b) < e.
Proof. intros Hl Hk Hd%Rabs_def2 Hh Hj Hu%Rabs_def2; apply Rabs_def1; lra. Qed.

Lemma near_fallen (g : R -> R) (s a b d : R) :
  derives g a d -> g a = 0 -> s * d < 0 -> near (fun u v => 0 < s * (u - a) -> g u < 0) a b.
Proof.
  intros Hd Hz Hs. destruct (rises _ a _ s (derives_neg _ _ _ Hd)) as (r & Hr & Hn); [lra|].
  exists (mkposreal r Hr); simpl; intros u v Hu%Rabs_def2 _. specialize (Hn u); lra.
Qed.

Lemma near_parted (g : R -> R) (s a b d : R) :
  derives g a d -> g a = 0 -> 0 <> s * d -> near (fun u v => 0 < s * (u - a) -> g u <> 0) a b.
Proof.
  intros Hd Hz [Hs|Hs]%Rdichotomy.
  - generalize (near_fallen _ s a b _ (derives_neg _ _ _ Hd) ltac:(simpl; lra) ltac:(lra)).
    apply near_then, near_always; intros; lra.
  - generalize (near_fallen _ s a b _ Hd Hz Hs). apply near_then, near_always; intros; lra.
Qed.

(* As z falls to 0, the path (p z, q z) reaches (a, b), and the values on it stay away from the value there. *)
Lemma jump (A : R -> R -> Prop) (f : R -> R -> R) (p q l h : R -> R) (a b c : R) : tends A f a b ->
  continuous2 (fun u v => p u) 0 c -> continuous2 (fun u v => q u) 0 c ->
  continuous2 (fun u v => l u) 0 c -> continuous2 (fun u v => h u) 0 c -> p 0 = a -> q 0 = b ->
  f a b < l 0 \/ h 0 < f a b ->
  (forall z, 0 < z -> z <= 1 -> A (p z) (q z) /\ l z <= f (p z) (q z) <= h z) -> False.
Proof.
  intros Ht Hp Hq Hl Hh <- <- Hg Hz.
  assert (exists e, 0 < e /\ (f (p 0) (q 0) + 2 * e = l 0 \/ h 0 + 2 * e = f (p 0) (q 0))) as (e & He & Hw).
  { destruct Hg; [exists ((l 0 - f (p 0) (q 0)) / 2)|exists ((f (p 0) (q 0) - h 0) / 2)]; lra. }
  destruct (Ht e He) as [r Hr]. enough (near (fun z _ => 0 < z -> z <= 1 -> False) 0 c) as (s & Hs & Hn)%near_line.
  { destruct (smaller s 1) as (z & Hy); try lra. apply (Hn z); lra. }
  generalize (Hp r); apply near_then. generalize (Hq r); apply near_then.
  generalize (near_value _ 0 c e Hl He); apply near_then. generalize (near_value _ 0 c e Hh He); apply near_then.
  apply near_always; intros z _ Hu%Rabs_def2 Hd%Rabs_def2 Hb Ha Hi Hj. destruct (Hz z Hi Hj) as [Hin Hv].
  generalize (Rabs_def2 _ _ (Hr _ _ Ha Hb Hin)); lra.
Qed.
