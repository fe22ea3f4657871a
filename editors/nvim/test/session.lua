-- A user's session in headless Neovim, in a folder of its own. .ci/editors runs it.
local function wait_for(what, condition)
  assert(vim.wait(60000, condition, 10), "timed out waiting for " .. what)
end

local function line(number)
  return vim.fn.getline(number)
end

local function marks()
  if vim.lsp.inlay_hint then
    return #vim.lsp.inlay_hint.get({ bufnr = 0 })
  end
  vim.cmd("doautocmd TextChanged")
  return #vim.lsp.codelens.get(0)
end

local function mend_a_proof()
  local proof = { "theorem t: 𝒜∘S ∩ T ⊆ 𝒜∘(S ∩ 𝒜˘∘T)", "proof", "𝒜∘S ∩ T ⊆ { distributivity }", "𝒜∘(S ∩ 𝒜˘∘T)", "qed" }
  vim.fn.writefile(vim.tbl_map(function(text)
    return text .. "\r"
  end, proof), "broken proof.calc")
  vim.cmd("edit broken\\ proof.calc")
  assert(vim.bo.filetype == "relcalc" and vim.bo.fileformat == "dos")
  assert(vim.fn.synIDattr(vim.fn.synID(1, 9, 1), "name") == "relcalcName")
  wait_for("the diagnostic", function()
    return #vim.diagnostic.get(0) > 0
  end)
  local diagnostic = vim.diagnostic.get(0)[1]
  assert(diagnostic.code == "unjustified", diagnostic.message)
  assert(line(diagnostic.lnum + 1):sub(diagnostic.col + 1, diagnostic.end_col) == "⊆")

  vim.api.nvim_win_set_cursor(0, { diagnostic.lnum + 1, diagnostic.col })
  vim.ui.select = function(choices, _, choose)
    choose(choices[1], 1)
  end
  vim.lsp.buf.code_action()
  wait_for("the diagnostic to clear", function()
    return #vim.diagnostic.get(0) == 0
  end)
  assert(line(3):match("^𝒜∘S ∩ T ⊆ { modular.* }$"), line(3))
  wait_for("the mark", function()
    return marks() == 1
  end)
end

local function format_and_visit_the_library()
  (vim.lsp.buf.format or vim.lsp.buf.formatting)()
  wait_for("the layout", function()
    return line(3) == "    𝒜∘S ∩ T" and line(6) == "qed" and vim.fn.line("$") == 6
  end)
  assert(not table.concat(vim.fn.getline(1, "$")):find("\r"))
  vim.cmd("write")
  vim.fn.search("modular")
  vim.lsp.buf.definition()
  wait_for("the library", function()
    return vim.api.nvim_buf_get_name(0):find("/library/") and line("."):find("modular")
  end)
  vim.cmd("edit broken\\ proof.calc")
end

local function fail(message)
  io.stderr:write(message, "\n")
  vim.cmd("cquit")
end

-- Keys are read only once this script has returned.
local function type_a_symbol()
  vim.api.nvim_input("Go𝒜 \\cap<C-x><C-o>")
  vim.fn.timer_start(20, function()
    if line("$") == "𝒜 ∩" then
      io.stdout:write("Neovim mended, formatted and browsed a proof, and completed a symbol\n")
      vim.cmd("qall!")
    end
  end, { ["repeat"] = -1 })
  vim.defer_fn(function()
    fail("no symbol was completed: " .. line("$"))
  end, 60000)
end

xpcall(function()
  mend_a_proof()
  format_and_visit_the_library()
  type_a_symbol()
end, function(message)
  fail(debug.traceback(message))
end)
