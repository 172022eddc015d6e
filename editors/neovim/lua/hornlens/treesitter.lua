-- Builds and starts the tree-sitter parser from the repository's grammar.
local M = {}

local grammar = vim.fs.joinpath(require("hornlens").repository, "grammar")
local library = vim.fs.joinpath(vim.fn.stdpath("data"), "hornlens/prolog.so")

---@return boolean
function M.is_built()
  return vim.uv.fs_stat(library) ~= nil
end

--- Compiles the parser with `$CC` or `cc`.
function M.build()
  vim.fn.mkdir(vim.fs.dirname(library), "p")
  local flags = { "-shared", "-fPIC", "-O2", "-Isrc", "src/parser.c", "src/scanner.c", "-o", library }
  local command = vim.list_extend({ vim.env.CC or "cc" }, flags)
  local started, process = pcall(vim.system, command, { cwd = grammar, text = true })
  local result = started and process:wait() or { code = 1, stderr = process }
  if result.code ~= 0 then
    return vim.notify("hornlens: cannot build the parser: " .. result.stderr, vim.log.levels.ERROR)
  end
  if vim.bo.filetype == "prolog" then
    M.start()
  end
end

local is_loaded = false

--- Highlights the current buffer with the parser, if it has been built.
function M.start()
  if not is_loaded and M.is_built() then
    is_loaded = vim.treesitter.language.add("prolog", { path = library }) == true
    -- Set directly, so that queries written for another Prolog grammar are not mixed in.
    for _, name in ipairs({ "highlights", "folds", "indents", "injections" }) do
      local lines = vim.fn.readfile(vim.fs.joinpath(grammar, "queries", name .. ".scm"))
      vim.treesitter.query.set("prolog", name, table.concat(lines, "\n"))
    end
  end
  if is_loaded then
    vim.treesitter.start()
  end
end

return M
