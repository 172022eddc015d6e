-- Debugs a program as a person would. Arguments: the server's binary and the repository.
vim.g.hornlens_path = arg[1]
vim.opt.runtimepath:prepend(arg[2] .. "/editors/neovim")
vim.cmd.runtime("plugin/hornlens.lua")
vim.fn.mkdir(vim.fn.stdpath("state"), "p")

local script, notices = {}, {}

local function next_reply(prompt)
  local step = table.remove(script, 1)
  if not (step and prompt:find(step[1], 1, true)) then
    io.write("unexpected prompt: " .. prompt .. "\n")
    os.exit(1)
  end
  return step[2]
end

vim.ui.input = function(options, answer)
  answer(next_reply(options.prompt))
end
vim.ui.select = function(items, options, answer)
  local label = next_reply(options.prompt)
  answer(vim.iter(items):find(function(item)
    return options.format_item(item) == label
  end))
end
vim.notify = function(message)
  table.insert(notices, message)
end

--- Runs the command with these prompts and replies, until it says `words`.
local function debug(command, steps, words)
  script, notices = steps, {}
  vim.cmd(command)
  vim.wait(60000, function()
    return #notices > 0
  end, 20)
  assert((notices[1] or ""):find(words, 1, true) and #script == 0, vim.inspect({ notices, script }))
end

local function place()
  return vim.fn.expand("%:t") .. ":" .. vim.fn.line(".")
end

vim.fn.writefile(vim.fn.readfile(arg[2] .. "/examples/sorting.pl"), "sorting.pl")
vim.fn.writefile({
  ":- ensure_loaded(sorting).",
  ":- open(ran, write, Out), close(Out).",
  "colour(red).",
  "bright(C) :- colour(C).",
}, "my main.pl")
vim.cmd.edit({ "my main.pl" })

vim.secure.trust({ action = "deny", path = vim.fn.getcwd() })
debug("Hornlens debug bright(C)", {}, "is not trusted")
assert(vim.fn.filereadable("ran") == 0, "an untrusted program was run")
local folder = vim.fn.bufadd(vim.fn.getcwd())
assert(vim.secure.trust({ action = "allow", bufnr = folder }))

debug("Hornlens debug", {
  { "Goal", "isort([2,1], L)" },
  { "What is wrong", "It has a wrong answer" },
  { "isort([2, 1], [2, 1])  Is this result right?", "No" },
  { "isort([1], [1])", "No" },
  { "", "Undo the last answer" },
  { "isort([1], [1])", "Yes" },
  { "insert(2, [1], [2, 1])", "No" },
  { "insert(1, [], [1])", "Yes" },
}, "This clause of insert/3 is wrong")
assert(vim.fn.filereadable("ran") == 1 and place() == "sorting.pl:9", place())
assert(vim.iter(vim.diagnostic.get(0, { lnum = 8 })):any(function(found)
  return found.message:find("insert(2, [1], [2, 1]) :-", 1, true)
end))

vim.cmd.edit({ "my main.pl" })
debug("Hornlens debug bright(C)", {
  { "What is wrong", "It lacks an answer that I can name" },
  { "The missing answer", "bright(yellow)" },
  { "colour(yellow)  Should this hold?", "Yes" },
}, "colour/1 does not cover a case")
assert(place() == "my main.pl:3", place())

debug("Hornlens debug bright(C)", { { "What is wrong", "It lacks an answer" }, { "all the answers?", nil } }, "stopped")
debug("Hornlens debug halt(4)", { { "What is wrong", "It has a wrong answer" } }, "the goal halted with status 4")
vim.g.hornlens_swipl = "no-such-prolog"
debug("Hornlens debug true", { { "What is wrong", "It has a wrong answer" } }, "cannot start SWI-Prolog")

io.write("all steps passed\n")
