autocmd BufNewFile,BufRead *.calc setfiletype relcalc
