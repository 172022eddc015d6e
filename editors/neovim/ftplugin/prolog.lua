if vim.g.loaded_hornlens then
  require("hornlens.treesitter").start()
end
