---@type vim.lsp.Config
return {
  cmd = { require("hornlens").binary(), "lsp" },
  filetypes = { "prolog" },
  root_markers = { "hornlens.toml", "pack.pl", ".git" },
  capabilities = { experimental = { opensResults = true } },
  commands = {
    ["hornlens.showDependencies"] = require("hornlens.pictures").run_command,
    ["hornlens.showWeightedGraph"] = require("hornlens.pictures").run_command,
  },
}
