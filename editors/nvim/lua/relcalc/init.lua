-- Connects .calc buffers to `relcalc lsp`. It needs no other plugin, and Neovim 0.7 or later.
local M = {}

---@type integer|nil
local client_id
---@type string
local encoding = "utf-16"

---Clients without inlay hints show the mark on a proved theorem as a code lens.
---@param buffer integer
local function show_marks(buffer)
  if vim.fn.has("nvim-0.10") == 1 then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    return
  end
  vim.api.nvim_create_autocmd({ "BufEnter", "TextChanged", "InsertLeave", "CursorHold" }, {
    group = vim.api.nvim_create_augroup("relcalc_" .. buffer, {}),
    buffer = buffer,
    callback = function()
      vim.lsp.codelens.refresh()
    end,
  })
  vim.api.nvim_buf_call(buffer, vim.lsp.codelens.refresh)
end

---@param buffer integer
function M.attach(buffer)
  local program = vim.fn.expand(vim.g.relcalc_path or "relcalc")
  if vim.fn.executable(program) == 0 then
    local message = "relcalc: cannot run `%s`; install it, or set vim.g.relcalc_path"
    vim.notify_once(message:format(program), vim.log.levels.WARN)
    return
  end
  local config = {
    name = "relcalc",
    cmd = { program, "lsp" },
    root_dir = vim.fn.getcwd(),
    init_options = { strict = vim.g.relcalc_strict == true },
    flags = { debounce_text_changes = 20 },
    on_attach = function(client, attached)
      encoding = client.offset_encoding
      vim.bo[attached].omnifunc = "v:lua.require'relcalc'.complete"
      show_marks(attached)
    end,
    on_exit = function()
      client_id = nil
    end,
  }
  if vim.lsp.start then
    vim.lsp.start(config, { bufnr = buffer })
  else
    client_id = client_id or vim.lsp.start_client(config)
    vim.lsp.buf_attach_client(buffer, client_id)
  end
end

---An 'omnifunc'. The built-in one would drop `∩` for not starting with the `\cap` that it replaces.
---@param find_start integer
---@return integer|table
function M.complete(find_start)
  if find_start == 0 then
    return {}
  end
  local line = vim.api.nvim_get_current_line()
  local before = line:sub(1, vim.api.nvim_win_get_cursor(0)[2])
  local position = vim.lsp.util.make_position_params(0, encoding)
  vim.lsp.buf_request(0, "textDocument/completion", position, function(_, list)
    if not list or vim.fn.mode() ~= "i" or vim.api.nvim_get_current_line() ~= line then
      return
    end
    local start, matches = before:find("\\%a*$") or before:find("%(?%d[%w.]*$") or before:find("[%w_-]*$"), {}
    local typed = before:sub(start):lower()
    for _, item in ipairs(list.items) do
      if vim.startswith(item.label:lower(), typed) then
        table.insert(matches, { word = item.textEdit.newText, abbr = item.label, menu = item.detail })
      end
    end
    vim.fn.complete(start, matches)
  end)
  return -2
end

return M
