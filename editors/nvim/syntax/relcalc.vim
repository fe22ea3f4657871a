if exists("b:current_syntax")
  finish
endif
scriptencoding utf-8

syntax iskeyword @,48-57,_,',-
syntax keyword relcalcKeyword theorem lemma axiom exercise definition nextgroup=relcalcName skipwhite
syntax keyword relcalcKeyword import silent proof also qed by
syntax keyword relcalcClause worth using laws-per-step no-silent-laws no-suggestions skeleton
syntax keyword relcalcClause find-counterexample counterexample
syntax keyword relcalcConstant I top bot true false
syntax match relcalcConstant /[⊤⊥]\|\<\d\+\%(\.\d\+\)\=/
syntax match relcalcOperator "->\|::\|⁻¹\|[˘~°ᵀ*⁺+¬!∘;⨾·\\/→∩&⊓∪|⊔=≠⊆⊇<>≤⊑≥⊒∧∨⇒⇐≡⇔∀∃]"
syntax match relcalcName /([^()]*)\|\k\+/ contained
syntax match relcalcMark /•\|\<[Aa]ssume:\|\k\@<!?/ contained
syntax region relcalcPhrase start=/"/ end=/"\|$/
syntax region relcalcHint start=/{/ end=/}\|^\ze\%(theorem\|lemma\|axiom\|exercise\)\s\+\S\+\s*[:"]/ contains=relcalcHint,relcalcMark,@Spell
syntax match relcalcComment /--.*/ contains=@Spell
syntax sync minlines=50

highlight default link relcalcKeyword Keyword
highlight default link relcalcClause Keyword
highlight default link relcalcName Function
highlight default link relcalcConstant Constant
highlight default link relcalcOperator Operator
highlight default link relcalcMark Special
highlight default link relcalcPhrase String
highlight default link relcalcHint String
highlight default link relcalcComment Comment

let b:current_syntax = "relcalc"
