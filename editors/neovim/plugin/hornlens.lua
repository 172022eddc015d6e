if vim.g.loaded_hornlens or vim.fn.has("nvim-0.11") == 0 then
  return
end
vim.g.loaded_hornlens = true

vim.filetype.add({
  extension = { pl = require("hornlens.filetype").detect, plt = "prolog", prolog = "prolog", P = "prolog" },
})

if vim.g.hornlens_enable ~= false then
  vim.lsp.enable("hornlens")
end

vim.api.nvim_create_user_command("Hornlens", function(options)
  local name, rest = options.args:match("^(%S+)%s*(.*)$")
  local command = require("hornlens.commands")[name]
  if not command then
    return vim.notify("hornlens: no such command; see :help hornlens-commands", vim.log.levels.ERROR)
  end
  command(rest)
end, {
  nargs = "+",
  desc = "Commands of the Prolog language server",
  complete = function(lead)
    return vim.fn.sort(vim.tbl_filter(function(name)
      return vim.startswith(name, lead)
    end, vim.tbl_keys(require("hornlens.commands"))))
  end,
})

-- Neovim shows lenses only when asked to, and has no colours for these modifiers.
vim.api.nvim_create_autocmd({ "LspAttach", "BufEnter", "InsertLeave", "TextChanged" }, {
  group = vim.api.nvim_create_augroup("hornlens", {}),
  callback = function(event)
    if #vim.lsp.get_clients({ bufnr = event.buf, name = "hornlens" }) > 0 then
      vim.lsp.codelens.refresh({ bufnr = event.buf })
    end
  end,
})
local colours = { recursive = "Repeat", dynamic = "Type", undefined = "DiagnosticWarn", defaultLibrary = "Special" }
for modifier, group in pairs(colours) do
  vim.api.nvim_set_hl(0, "@lsp.typemod.function." .. modifier .. ".prolog", { link = group, default = true })
end
