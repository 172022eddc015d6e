-- Asks the server for a picture and opens it in the system's viewer.
local M = {}

---@param command { command: string, arguments: any[] }
function M.run_command(command)
  local client = require("hornlens").client()
  if not client then
    return
  end
  local params = { command = command.command, arguments = command.arguments }
  client:request("workspace/executeCommand", params, function(fault, result)
    if fault then
      return vim.notify("hornlens: " .. fault.message, vim.log.levels.WARN)
    end
    local path = vim.uri_to_fname(result.uri)
    if not vim.ui.open(path) then
      vim.notify("hornlens: the picture is in " .. path)
    end
  end)
end

---@param command string
function M.at_cursor(command)
  local client = require("hornlens").client()
  if client then
    M.run_command({ command = command, arguments = { vim.lsp.util.make_position_params(0, client.offset_encoding) } })
  end
end

return M
