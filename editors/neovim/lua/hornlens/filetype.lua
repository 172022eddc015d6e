-- Tells Prolog from Perl, which share the extension `.pl`.
local M = {}

local PERL = {
  "^#!.*perl",
  "^use%s+[%w:.]+.*;",
  "^package%s+[%w:]+;",
  "^sub%s+[%w_]+",
  "^%s*my%s+[$@%%(]",
  "^%s*our%s+[$@%%(]",
  "^%s*print%s+[\"'$].*;",
  "^%s*[$@][%w_]+%s*=.*;",
}
local PROLOG = { ":%-", "%-%->", "^%%", "^/%*", "^%l[%w_]*%(.*%)%.%s*$" }

---@param line string
---@param patterns string[]
---@return boolean
local function matches(line, patterns)
  return vim.iter(patterns):any(function(pattern)
    return line:find(pattern) ~= nil
  end)
end

--- The first line that shows its language decides. A file with no such line, a new one too, is Prolog.
---@param buffer integer
---@return string
function M.detect(_, buffer)
  if vim.g.filetype_pl then
    return vim.g.filetype_pl
  end
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, 200, false)) do
    if matches(line, PERL) then
      return "perl"
    elseif matches(line, PROLOG) then
      break
    end
  end
  return "prolog"
end

return M
