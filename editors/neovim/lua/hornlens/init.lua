-- Where the plugin finds the server and the rest of the repository.
local M = {}

--- The top of the hornlens checkout that holds this plugin.
---@type string
M.repository = vim.fn.fnamemodify(vim.fn.resolve(debug.getinfo(1, "S").source:sub(2)), ":p:h:h:h:h:h")

--- `g:hornlens_path`, else a server built in the checkout, else the one on the search path.
---@return string
function M.binary()
  local built = vim.fs.joinpath(M.repository, "target/release/hornlens")
  return vim.g.hornlens_path or (vim.fn.executable(built) == 1 and built) or "hornlens"
end

--- The server of the current buffer. Without one, says so and returns nil.
---@return vim.lsp.Client?
function M.client()
  local client = vim.lsp.get_clients({ bufnr = 0, name = "hornlens" })[1]
  if not client then
    vim.notify("hornlens is not attached to this buffer; see :checkhealth hornlens", vim.log.levels.ERROR)
  end
  return client
end

return M
