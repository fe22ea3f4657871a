vim.bo.commentstring = "-- %s"
vim.bo.comments = ":--"
vim.bo.expandtab = true
vim.bo.shiftwidth = 2
vim.opt_local.matchpairs:append("⟨:⟩")
require("relcalc").attach(vim.api.nvim_get_current_buf())
